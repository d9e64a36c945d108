# debhelper writes the scripts that enable, restart and stop a service only for units in its own directory.
use strict;
use warnings;
use Swirl::Files qw(base listed parent slurp);

return {
    arrange => sub {
        my ($package) = @_;
        my $UNIT = qr{/systemd/(?:system|user)/[^/]+\.(?:service|socket|timer|path|target|mount|automount|slice)\z};
        my @units = $package->matching($UNIT) or return;
        my $system = slurp('/usr/bin/dh_installsystemd') =~ m{tmpdir/usr/lib/systemd/system} ? '/usr/lib' : '/lib';
        my $place = sub {
            my ($prefix, $scope, $name) =
                $_[0] =~ m{^(/etc|(?:/usr)?/lib(?:64|/[^/]+-linux-\w+)?|/usr/share)/systemd/(system|user)/(.+)}s
                or return;
            my $right = $scope eq 'user' ? '/usr/lib' : $system;
            # What else is in /etc is configuration, and a later debhelper takes both names of /usr/lib.
            return
                if $prefix eq $right || $prefix eq '/etc' && $_[0] !~ $UNIT || $prefix eq '/lib' && $scope eq 'system';
            return "$right/systemd/$scope/$name";
        };
        my $scripts = join '', map { slurp("$package->{root}/DEBIAN/$_") } qw(postinst prerm);
        my @astray = grep { $place->($_) && index($scripts, base($_)) < 0 } @units or return;
        my $right = parent($place->($astray[0]));
        $package->mend(
            listed(@astray) . ': nothing would enable, restart or stop a unit there',
            "moved to $right",
            sub {
                $package->move(sub { scalar $place->($_[0]) });
            },
            remedy => "Install to $right instead."
        );
    },
};

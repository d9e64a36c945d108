# A line of debian/install names a directory, so 'foo usr/bin/foo' makes /usr/bin/foo/foo.
use strict;
use warnings;
use Swirl::Files qw(base listed parent);
use Swirl::Mentions;

return {
    arrange => sub {
        my ($package) = @_;
        for my $path (map { $_->{path} } grep { $_->{path} =~ $Swirl::Tree::COMMAND } @{ $package->scan->{directory} })
        {
            my @inside = $package->below($path) or next;
            # A program may well keep its library there.
            my @others = grep { index($_->{path}, "$path/") != 0 } $package->commands;
            my $name = base($path);
            next if @others && @inside > 1 || grep { Swirl::Mentions::search($package, $_, qr/\Q$name\E/) } @others;
            my $problem = "$path is a directory, so " . listed(@inside) . ' cannot be started by name';
            my %advice = (remedy => 'Install to ' . parent($path) . ' itself; debian/links can add another name.');
            if (@inside > 1 || parent($inside[0]) ne $path || $package->entry($inside[0])->{type} ne 'file') {
                $package->complain($problem, %advice);
                next;
            }
            my $lift = sub {
                my $place = $package->at($path);
                rename $package->at($inside[0]), "$place.swirlbuild"
                    and rmdir $place
                    and rename "$place.swirlbuild", $place
                    or die "cannot move $inside[0]: $!\n";
                $package->changed;
            };
            $package->mend($problem, "it is now $path", $lift, %advice);
        }
    },
};

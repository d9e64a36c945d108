# Files that are in the right directory, but that the program for which they are meant passes over.
use strict;
use warnings;
use Swirl::Files qw(base listed slurp);

return {
    verify => sub {
        my ($package) = @_;
        my @dotted =
            $package->matching(qr{^/etc/(?:cron\.(?:d|hourly|daily|weekly|monthly)|sudoers\.d)/[^/.][^/]*\.[^/]*\z});
        $package->complain(
            listed(@dotted) . ': a name with a dot is passed over there',
            remedy => 'Have prebuild or a patch install it without the dot.'
        ) if @dotted;

        my $postinst = slurp("$package->{root}/DEBIAN/postinst");
        for my $path (grep { index($postinst, base($_)) < 0 } $package->matching(qr{^/etc/init\.d/[^/]+\z})) {
            next if $package->matching(qr{/systemd/system/});
            $package->complain("nothing enables or starts $path",
                remedy => 'Copy it to debian/package.init, or write debian/package.service.');
        }
    },
};

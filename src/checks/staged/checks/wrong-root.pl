# Files that were installed below a directory of the build: with DESTDIR given twice, or to the home directory.
use strict;
use warnings;

my $top = $Swirl::Build::TOP;
# debhelper gives upstream's build a home of its own.
my @HOMES = ("$top/debian/.debhelper/generated/_source/home", '/var/lib/pbuilder');

return {
    arrange => sub {
        my ($package) = @_;
        $package->relocate("$top/$_", '', 'the staging directory is in the path twice')
            for $package->{root}, 'debian/tmp';
        for my $home (@HOMES) {
            for my $place (qw(bin .local/bin .local/lib .local/share)) {
                $package->relocate("$home/$place", '/usr/' . $place =~ s{^\.local/}{}r,
                    "that is in the builder's home");
            }
        }
    },
};

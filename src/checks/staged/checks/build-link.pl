# Links into the build directory, which is gone once the package is made.
use strict;
use warnings;
use Swirl::Files qw(absolute parent slurp);

return {
    arrange => sub {
        my ($package) = @_;
        my $top = $Swirl::Build::TOP;
        for my $link ($package->links) {
            my $path = $link->{path};
            # 'ln -r' gives a way out of the staging directory.
            my $target = absolute(parent("$top/" . $package->at($path)), $link->{target});
            next if index($target, parent($top) . '/') != 0;
            my ($inside) = $target =~ m{^\Q$top\E/(?:\Q$package->{root}\E|debian/tmp)(/.*)}s;
            next if $inside && $link->{target} !~ m{^/|(?:^|/)debian/};
            # More .. than there are directories end at the top once installed.
            next if $link->{target} !~ m{^/} && !$inside && !-e $target;

            my $problem = "$path is a link into the build directory";
            if ($inside) {
                my @places = ($inside, $inside =~ s{^/usr/(?:local/)?etc/}{/etc/}r, $inside =~ s{^/usr/local/}{/usr/}r);
                ($inside) = (grep({ $package->entry($_) } @places), $inside);
                $package->mend(
                    $problem,
                    "it now leads to $inside",
                    sub { $package->set_link($path, $inside) },
                    remedy => "Have it lead to $inside."
                );
            }
            elsif (-f $target) {
                my $copy =
                    sub { $package->rewrite({ path => $path, mode => (stat $target)[2] & oct 755 }, slurp($target)) };
                $package->mend($problem, 'it is now a copy of that file', $copy, remedy => 'Install the file itself.');
            }
            else { $package->complain($problem, remedy => 'Install what it leads to instead, as with debian/install.') }
        }
    },
};

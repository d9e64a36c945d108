# Directories of other systems, and those that a wrong prefix makes, in which nothing on Debian looks.
use strict;
use warnings;
use Swirl::Mentions;

my $multiarch = '/usr/lib/' . Swirl::Build::multiarch();
my @MOVES = (
    ['/usr/usr', '/usr'],
    ['/etc/etc', '/etc'],
    ['/share', '/usr/share'],
    ['/include', '/usr/include'],
    ['/man', '/usr/share/man'],
    ['/usr/man', '/usr/share/man'],
    ['/usr/info', '/usr/share/info'],
    ['/usr/doc', '/usr/share/doc'],
    ['/usr/libdata/pkgconfig', "$multiarch/pkgconfig"],
    ['/usr/lib64/security', "$multiarch/security"],
    ['/lib64/security', "$multiarch/security"],
    ['/usr/lib64/pkgconfig', "$multiarch/pkgconfig"],
    ['/usr/share/zsh/site-functions', '/usr/share/zsh/vendor-completions'],
    map { ["$multiarch/$_", "/usr/lib/$_"], ["/usr/lib64/$_", "/usr/lib/$_"] }
        qw(udev/rules.d modprobe.d modules-load.d sysctl.d),
);

return {
    arrange => sub {
        my ($package) = @_;
        for my $move (@MOVES) {
            my ($from, $to) = @{$move};
            # A program that was built with an empty prefix goes on looking for its data there.
            my $leave_links = sub {
                my %moved = @_;
                my @data =
                    grep { !m{/share/(?:man|doc|info|applications|icons|zsh|fish|bash-completion)/} } sort keys %moved;
                @data = ()
                    if $from eq '/usr/doc' && !grep { Swirl::Mentions::search($package, $_, qr{/usr/doc\b}) }
                    $package->commands;
                $package->set_link($_, $moved{$_}) for $package->commands ? @data : ();
            };
            $package->relocate(
                $from, $to,
                'Debian does not look there',
                $from =~ m{^/(?:share|usr/usr|usr/doc)\z} && $leave_links
            );
        }
    },
};

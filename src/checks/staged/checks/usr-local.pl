# /usr/local belongs to the administrator, and dh_usrlocal refuses files there.
use strict;
use warnings;
use Swirl::Files qw(listed);
use Swirl::Mentions;

return {
    arrange => sub {
        my ($package) = @_;
        my @paths = $package->below('/usr/local') or return;
        my $move = sub {
            $package->move(Swirl::Tree::between('/usr/local/etc', '/etc'), 'overwrite');
            $package->move(Swirl::Tree::between('/usr/local', '/usr'), 'overwrite');
        };
        $package->mend(
            listed(@paths) . ': /usr/local is for the administrator',
            'moved to /usr',
            $move, remedy => 'Build with the prefix /usr.'
        );
        return
            if !$package->{may_mend}
            || !grep { m{^/usr/local/(?:etc|lib\w*|share)/(?!man/|doc/|info/|lib[^/]*\z)} } @paths;

        # stale-path sees to whole paths. This is for a program that puts them together from its prefix.
        my @suspects =
            grep { Swirl::Mentions::search($package, $_, qr{(?:[="'\0]|^)/usr/local/?(?=["'\0]|$)}m) }
            $package->commands
            or return;
        $package->complain(
            listed(map { $_->{path} } @suspects)
                . ': made for the prefix /usr/local, and may miss the files that were moved',
            remedy => 'Have the build use the prefix /usr, with MAKE_ARGS, CONFIGURE_ARGS or a patch.'
        );
    },
};

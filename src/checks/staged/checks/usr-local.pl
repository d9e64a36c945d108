# /usr/local belongs to the administrator, and dh_usrlocal refuses files there.
use strict;
use warnings;
use Swirl::Files qw(listed);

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
    },
};

# Debian's loader does not search lib64.
use strict;
use warnings;
use Swirl::Files qw(listed);

my $LIBRARY = qr{^(?:/usr)?/lib64/(lib[^/]*\.(?:a|so(?:\.[^/]+)?))\z};

return {
    arrange => sub {
        my ($package) = @_;
        my @libraries = $package->matching($LIBRARY) or return;
        return if $package->is_provided_for('/usr/lib64') || $package->is_provided_for('/lib64');
        my $place = '/usr/lib/' . Swirl::Build::multiarch();
        my $move = sub {
            my %moved = $package->move(sub { $_[0] =~ $LIBRARY ? "$place/$1" : undef });
            # What stays, such as CMake's files, may name the libraries by their old paths.
            return if !$package->matching(qr{^(?:/usr)?/lib64/});
            $package->set_link($_, $moved{$_}) for sort keys %moved;
        };
        $package->mend(
            listed(@libraries) . ': the loader does not look there',
            "moved to $place",
            $move, remedy => "Install to $place instead."
        );
    },
};

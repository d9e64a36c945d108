# The modes and owners that upstream asked for, and those that the recipe's PERMISSIONS grant.
package Swirl::Permissions;
use strict;
use warnings;
use Swirl::Build;
use Swirl::Files qw(merged slurp);

my (%by_inode, %by_path);

# As the install step left it under fakeroot; empty for root.
sub owner {
    my ($entry) = @_;
    if (!%by_path) {
        my @strangers = split /\n/, slurp("$Swirl::Build::HOME/strangers");
        %by_path = ('' => undef);
        for (split /\0/, slurp("$Swirl::Build::HOME/owners")) {
            my ($inode, $user, $group, $path) = split / /, $_, 4;
            s/^61(\d{3})\z/$strangers[$1 - 1]/ for $user, $group;
            $by_inode{$inode} = $by_path{"/$path"} = "$user:$group";
        }
    }
    return $by_inode{ $entry->{inode} } // $by_path{ $entry->{path} } // '';
}

my %granted = map { merged($_->[2]) => 1 } grep { $_->[0] =~ /^\d/ } Swirl::Build::rows('permission');
sub is_granted { return $granted{ merged($_[0]) } }

# The line of PERMISSIONS that would keep an entry as it is now.
sub line_for {
    my ($entry) = @_;
    return join ' ', sprintf('%04o', $entry->{mode}), owner($entry) || (), $entry->{path};
}

1;

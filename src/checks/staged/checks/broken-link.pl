# Links that lead nowhere, neither in the packages of this build nor in a dependency.
use strict;
use warnings;
use Swirl::Files qw(absolute listed parent);
use Swirl::System;

return {
    verify => sub {
        my ($package) = @_;
        # A dependency that is not in the build root may have anything, but hardly in a directory of this package.
        my $is_unsure = grep { !Swirl::System::files_of($_) } Swirl::System::named($package);
        my @broken;
        for my $link ($package->links) {
            my $target = absolute(parent($link->{path}), $link->{target});
            next
                if $target =~ m{^/(?:etc|var|run|dev|proc|sys|tmp|build)/}
                || $link->{path} =~ m{/node_modules/|^/usr/share/icons/};
            next if -e $target || grep { $_->entry($target) || $_->resolve($target) } $package->relatives;
            my $is_own = $package->entry(parent($target)) && !-d parent($target);
            push @broken, "$link->{path} (to $target)" if $is_own || !$is_unsure;
        }
        $package->complain(listed(@broken) . ': the link leads nowhere',
            remedy => 'Install what it leads to, or name the package that has it in RUN_DEPENDS.')
            if @broken;
    },
};

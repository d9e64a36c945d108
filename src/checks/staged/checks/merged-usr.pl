# /bin, /sbin and /lib are links into /usr, so dpkg cannot unpack a package that has one file under both names.
use strict;
use warnings;
use Swirl::Files qw(listed merged);

return {
    arrange => sub {
        my ($package) = @_;
        for my $link (grep { $_->{path} =~ m{^/(?:s?bin|lib(?:32|64)?)\z} } $package->links) {
            my $path = $link->{path};
            $package->mend(
                "$path is the system's own link",
                'left out',
                sub { $package->remove($path) },
                remedy => 'Do not install it.'
            );
        }
        my @pairs = grep { $_->[1] && $_->[0] != $_->[1] && $_->[1]{type} ne 'directory' }
            map { [$_, $package->entry(merged($_->{path}))] } $package->files, $package->links;
        my (@spare, @kept);
        for my $pair (@pairs) {
            my ($outer, $inner) = @{$pair};
            if (   $outer->{type} eq 'link'
                || $inner->{type} eq 'file' && $package->text($outer->{path}) eq $package->text($inner->{path}))
            {
                push @spare, $outer->{path};
            }
            elsif ($inner->{type} eq 'link') { push @spare, $inner->{path} }
            else {
                $package->complain("$outer->{path} and $inner->{path} differ, but are one file once installed",
                    remedy => 'Install only one of them.');
            }
        }
        return if !@spare;
        my $problem = listed(@spare) . ': on a merged /usr that is the same path as another file of the package';
        $package->mend(
            $problem, 'left out',
            sub { $package->remove(@spare) },
            remedy => 'Install each only once, below /usr.'
        );
    },
};

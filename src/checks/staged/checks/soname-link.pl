# Programs ask for a library by its soname. Upstream may leave that link to ldconfig, but a package has to ship it.
use strict;
use warnings;
use Swirl::Files qw(base parent);

return {
    arrange => sub {
        my ($package) = @_;
        my %missing;
        for my $file (grep { $_->{path} =~ m{^(?:/usr)?/lib(?:/[^/]+-linux-\w+)?/[^/]+\.so[\d.]*\z} } $package->files) {
            my $elf = $package->elf($file) or next;
            my $path = parent($file->{path}) . '/' . $elf->soname;
            $missing{$path} = base($file->{path})
                if $elf->soname =~ m{^[^/]+\z} && !grep { $_->entry($path) } $package->relatives;
        }
        for my $path (sort keys %missing) {
            $package->mend(
                "programs will ask for $missing{$path} as $path",
                'that link is added',
                sub { $package->set_link($path, $missing{$path}) },
                line => [$package->list('links'), parent($path) . "/$missing{$path} $path"]
            );
        }
    },
};

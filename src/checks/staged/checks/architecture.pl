# Compiled code that does not fit the architecture that the package claims.
use strict;
use warnings;
use Swirl::Files qw(listed);

return {
    verify => sub {
        my ($package) = @_;
        my $arch = $package->field('Architecture');
        my @foreign = grep { my $elf = $package->elf($_); $elf && !$elf->is_native } $package->commands;
        # A 64-bit PC runs 32-bit programs too.
        @foreign = grep { $arch ne 'amd64' || $_->{elf}[0]{machine} ne '1 1 3' } @foreign;
        if (@foreign) {
            return $package->complain(
                listed(map { $_->{path} } @foreign) . ': is compiled for another kind of machine',
                remedy => 'Have SOURCE follow $ARCH, or remove the file in prebuild so that it is compiled anew.'
            );
        }
        return if $arch ne 'all';
        my @native = grep {
            $_->{path} =~ m{^/(?:usr/)?(?:s?bin|games|lib\w*)/} && $package->elf($_) && $package->elf($_)->is_native
        } $package->files or return;
        $package->complain(
            listed(map { $_->{path} } @native) . ': is compiled, but the package is for all architectures',
            $package->is_main ? (set => ['PKGARCH', 'any']) : (remedy => 'Give it Architecture: any in debian/control.')
        );
    },
};

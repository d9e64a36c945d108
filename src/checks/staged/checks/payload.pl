# A single-file application carries its code where strip takes it for waste.
use strict;
use warnings;
use Swirl::Files qw(listed spew);

# Those of PyInstaller, Bun, Deno, Node.js and AppImage.
my $PAYLOAD_SECTION = qr/^(?:pydata|\.bun|\.?(?:note\.)?sui\b.*|\.note\.100|\.?NODE_SEA_BLOB|\.upd_info)\z/;

sub is_fragile {
    my ($package, $file) = @_;
    # An archive that is also a script loses its first lines when it is normalised.
    return $package->start($file) =~ /^#!/ if $file->{path} =~ /\.(?:jar|war|zip|pyz|whl)\z/;
    my $elf = $package->elf($file) or return 0;
    return !@{ $elf->{sections} } || $elf->has_trailer || grep { $_ =~ $PAYLOAD_SECTION } $elf->section_names;
}

return {
    note => sub {
        my ($package) = @_;
        return if $package->is_as_published || ($ENV{DEB_BUILD_OPTIONS} // '') =~ /\bnostrip\b/;
        my @fragile = grep { $_->{path} !~ /\.ko\z/ && is_fragile($package, $_) } $package->files or return;
        return $package->remember(map { $_->{path} => $_->{size} } @fragile) if !$package->{may_mend};
        my $spare = sub {
            spew("$Swirl::Build::HOME/spared", join('', map { '-X' . $package->at($_->{path}) . "\0" } @fragile), '>>');
        };
        $package->mend(listed(map { $_->{path} } @fragile) . ': strip would cut off what it carries',
            'it is left as it is', $spare);
    },
    verify => sub {
        my ($package) = @_;
        my %size = $package->recall;
        my @cut = grep { $package->entry($_) && $package->entry($_)->{size} != $size{$_} } sort keys %size or return;
        $package->complain(listed(@cut) . ': strip has cut off what it carried', add => ['OPTIONS', 'nostrip']);
    },
};

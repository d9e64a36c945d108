# Reads what the checks need of an ELF file. Starting readelf for each would not scale.
package Swirl::Elf;
use strict;
use warnings;
use Swirl::Files qw(slurp);

my %DYNAMIC = (1 => 'needed', 14 => 'soname', 15 => 'path', 29 => 'path');
my ($LOAD, $DYNAMIC, $INTERPRETER, $STRING_TABLE, $NO_BITS) = (1, 2, 3, 5, 8);

# Gives nothing for a file that is neither a program nor a library.
sub load {
    my ($class, $path) = @_;
    my $header = slurp($path, 64);
    return if length $header < 64;
    my ($bits, $order) = unpack 'x4 C C', $header;
    my $self = bless { file => $path, wide => $bits == 2, order => $order == 2 ? '>' : '<', size => -s $path }, $class;
    my ($type, $machine, $segments, $sections, $segment_size, $segment_count, $section_size, $section_count, $names) =
        $self->fields('x16 S S x4 x[W] W W x6 S S S S S', $header);
    return if $type != 2 && $type != 3;
    $self->{machine} = "$bits $order $machine";

    my $segment = $self->{wide} ? 'L x4 W W x8 W' : 'L W W x4 W';
    $self->{segments} =
        [$self->table($segments, $segment_size, $segment_count, $segment, qw(type offset address size))];
    $self->{sections} =
        [$self->table($sections, $section_size, $section_count, 'L L x[W] x[W] W W', qw(name type offset size))];
    $self->{section_names} = $self->{sections}[$names];
    $self->{tables_end} = $sections + $section_size * $section_count;
    $self->{is_program} = $type == 2 || grep { $_->{type} == $INTERPRETER } @{ $self->{segments} };
    $self->read_dynamic;
    return $self;
}

# As unpack, in the file's byte order, and with W for a word of its width.
sub fields {
    my ($self, $template, $bytes) = @_;
    return unpack '(' . ($template =~ s/W/$self->{wide} ? 'Q' : 'L'/ger) . ")$self->{order}", $bytes;
}

sub bytes {
    my ($self, $offset, $length) = @_;
    return $offset + $length <= $self->{size} ? slurp($self->{file}, $length, $offset) : '';
}

sub table {
    my ($self, $offset, $size, $count, $template, @names) = @_;
    return if $size < ($self->{wide} ? 40 : 24);
    my @rows;
    for my $bytes (unpack "(a$size)*", $self->bytes($offset, $size * $count)) {
        my %row;
        @row{@names} = $self->fields($template, $bytes);
        push @rows, \%row;
    }
    return @rows;
}

sub read_dynamic {
    my ($self) = @_;
    $self->{$_} = [] for qw(needed soname path);
    my ($dynamic) = grep { $_->{type} == $DYNAMIC } @{ $self->{segments} } or return;
    my @words = $self->fields('W*', $self->bytes(@{$dynamic}{qw(offset size)}));
    my @tags;
    push @tags, [splice @words, 0, 2] while @words > 1 && $words[0];
    my ($address) = map { $_->[0] == $STRING_TABLE ? $_->[1] : () } @tags or return;
    my ($holder) = grep { $_->{address} <= $address && $address < $_->{address} + $_->{size} } $self->loaded or return;

    for my $tag (grep { $DYNAMIC{ $_->[0] } } @tags) {
        my $offset = $address - $holder->{address} + $holder->{offset} + $tag->[1];
        push @{ $self->{ $DYNAMIC{ $tag->[0] } } }, slurp($self->{file}, 8192, $offset) =~ s/\0.*//sr;
        $self->{path_offset} = $offset if $DYNAMIC{ $tag->[0] } eq 'path';
    }
    return;
}

sub loaded {
    return grep { $_->{type} == $LOAD } @{ $_[0]{segments} };
}
sub needed { return @{ $_[0]{needed} } }
sub soname { return $_[0]{soname}[0] // '' }

# The directories of RUNPATH or RPATH.
sub search_path { return split /:/, $_[0]{path}[-1] // '' }

my $native;
sub is_native { return $_[0]{machine} eq ($native //= __PACKAGE__->load($^X)->{machine}) }

sub section_names {
    my ($self) = @_;
    return $self->{section_names} ? split /\0/, $self->bytes(@{ $self->{section_names} }{qw(offset size)}) : ();
}

# Whether something other than padding follows all that the headers describe.
sub has_trailer {
    my ($self) = @_;
    my $end = $self->{tables_end};
    for (@{ $self->{segments} }, grep { $_->{type} != $NO_BITS } @{ $self->{sections} }) {
        $end = $_->{offset} + $_->{size} if $_->{offset} + $_->{size} > $end;
    }
    return $self->{size} - $end > 65_536 || $end < $self->{size} && slurp($self->{file}, 65_536, $end) =~ /[^\0]/;
}

1;

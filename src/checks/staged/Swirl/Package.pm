# A package as a check sees it: its files, and the ways to report on them.
package Swirl::Package;
use strict;
use warnings;
use Swirl::Build;
use Swirl::Files qw(listed slurp);
use Swirl::Tree;
our @ISA = ('Swirl::Tree');    ## no critic (ProhibitExplicitISA)

my $MOST_FINDINGS = 12;

# The packages of one build, from pairs of a name and a directory.
sub family {
    my ($may_mend, @roots) = @_;
    my @family;
    @family = map { bless { name => $_->[0], root => $_->[1], may_mend => $may_mend, family => \@family }, __PACKAGE__ }
        @roots;
    return @family;
}

sub relatives { return @{ $_[0]{family} } }

# Whether the recipe's variables describe this package.
sub is_main { return $_[0]{name} eq Swirl::Build::setting('main') }

# Files that others built stay byte for byte as they are.
sub is_as_published { return Swirl::Build::setting('published') ne '' }

# A field of the finished package.
sub field {
    my ($self, $name) = @_;
    return slurp("$self->{root}/DEBIAN/control") =~ /^\Q$name\E:[ \t]*(.*)/mi ? $1 : '';
}

sub remember {
    my ($self, %notes) = @_;
    return Swirl::Build::save_notes("$self->{name}.$self->{check}", %notes);
}

sub recall { return Swirl::Build::notes("$_[0]{name}.$_[0]{check}") }

# A line for buildswirl to read from the log.
sub report {
    my ($self, $verdict, $message, %more) = @_;
    my $count = ++$self->{reported}{ $self->{check} };
    return if $count > $MOST_FINDINGS + 1;
    ($message, %more) = ('there are more like these') if $count > $MOST_FINDINGS;
    $message = "in $self->{name}, $message" if $self->relatives > 1;
    my ($verb) = grep { $more{$_} } qw(add set line);
    my @edit = $verb && $more{$verb}[1] !~ /[\x00-\x1f]/ ? ($verb, @{ $more{$verb} }) : ();
    my @fields = ($self->{check}, $verdict, $message, $more{remedy} // '', @edit);
    syswrite STDOUT, 'swirlbuild: check: ' . join("\t", map { s/[\x00-\x1f]/?/gr } @fields) . "\n";
    return;
}

# The advice is a remedy in words, and at most one edit: add or set => [VARIABLE, TEXT], or line => [FILE, TEXT].
sub complain {
    my ($self, $message, %advice) = @_;
    return $self->report('warning', $message, %advice);
}

# Runs $repair and says so, or where that is not allowed, warns with the advice.
sub mend {
    my ($self, $problem, $cure, $repair, %advice) = @_;
    return $self->complain($problem, %advice) if !$self->{may_mend};
    $repair->();
    return $self->report('note', "$problem; $cure");
}

# Mends a directory that is in the wrong place. $after gets the old and new paths.
sub relocate {
    my ($self, $from, $to, $why, $after) = @_;
    my @paths = $self->below($from) or return;
    return if $self->is_provided_for($from);
    my $move = sub {
        my %moved = $self->move(Swirl::Tree::between($from, $to));
        $after->(%moved) if $after;
    };
    return $self->mend(
        listed(@paths) . ": $why",
        'moved to ' . ($to || '/'),
        $move, remedy => 'Install to ' . ($to || '/') . ' instead.'
    );
}

# The list of this name that debhelper reads for the package, or would if it were there. A second one would hide it.
sub list {
    my ($self, $suffix) = @_;
    my ($first) = Swirl::Build::declared();
    my @names = ("debian/$self->{name}.$suffix", $first->[0] eq $self->{name} ? "debian/$suffix" : ());
    return (grep({ -f } @names), $self->relatives > 1 ? $names[0] : $names[-1])[0];
}

# Whether the swirl's own packaging counts on a directory, as by making links to it.
sub is_provided_for {
    my ($self, $directory) = @_;
    my $path = substr $directory, 1;
    return
        grep { slurp($self->list($_)) =~ m{(?:^|[\s"'=])/?\Q$path\E(?![\w.-])} }
        qw(links conffiles maintscript preinst postinst);
}

# The package of this build that has a path, this one before the others.
sub holder {
    my ($self, $path) = @_;
    return (grep { $_->resolve($path) } $self, $self->relatives)[0];
}

# The advice to name a package in a relation, such as Depends.
sub naming {
    my ($self, $field, $relation) = @_;
    return (add => [$field eq 'Depends' ? 'RUN_DEPENDS' : uc $field, $relation]) if $self->is_main;
    return (remedy => "Add $relation to its $field in debian/control.");
}

1;

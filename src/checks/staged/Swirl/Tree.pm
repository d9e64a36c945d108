# The staged files of one package. Paths are those that they will have once installed.
package Swirl::Tree;
use strict;
use warnings;
use Swirl::Elf;
use Swirl::Files qw(absolute make_parents merged names_in parent slurp spew);

our $COMMAND = qr{^/(?:usr/)?(?:s?bin|games)/[^/]+\z};

sub at { return $_[0]{root} . $_[1] }

sub scan {
    my ($self) = @_;
    return $self->{scan} if $self->{scan};
    my %scan = (by_path => {}, all => [], file => [], link => [], directory => []);
    my @pending = ('');
    while (defined(my $directory = shift @pending)) {
        for my $path (map { "$directory/$_" } names_in($self->at($directory))) {
            next if $path eq '/DEBIAN';
            my (undef, $inode, $mode) = lstat $self->at($path) or next;
            my $type = -l _ ? 'link' : -d _ ? 'directory' : -f _ ? 'file' : next;
            my $entry = { path => $path, type => $type, inode => $inode, mode => $mode & oct 7777, size => -s _ || 0 };
            $entry->{target} = readlink $self->at($path) if $type eq 'link';
            push @pending, $path if $type eq 'directory';
            push @{$_}, $scan{by_path}{$path} = $entry for @scan{ 'all', $type };
        }
    }
    return $self->{scan} = \%scan;
}

sub changed { return delete $_[0]{scan} }
sub entries { return @{ $_[0]->scan->{all} } }
sub files { return @{ $_[0]->scan->{file} } }
sub links { return @{ $_[0]->scan->{link} } }
sub entry { return $_[0]->scan->{by_path}{ $_[1] } }

# The paths that match, less directories.
sub matching {
    my ($self, $pattern) = @_;
    return map { $_->{path} =~ $pattern ? $_->{path} : () } $self->files, $self->links;
}

# The same for all that is at or below a path.
sub below {
    my ($self, $path) = @_;
    return $self->entry($path) ? $self->matching(qr{^\Q$path\E(?:/|\z)}) : ();
}

# The entry that a path comes to within the package, through its links and on a merged /usr.
sub resolve {
    my ($self, $path, $hops) = @_;
    return if ($hops //= 0) > 20;
    my $other = merged($path) ne $path ? merged($path) : $path =~ s{^/usr(?=/(?:s?bin|lib\w*)/)}{}r;
    my $entry = $self->entry($path) // $self->entry($other);
    if (!$entry) {
        my ($directory, $name) = $path =~ m{^(.+)(/[^/]+)\z}s or return;
        $entry = $self->resolve($directory, $hops + 1);
        $entry &&= $self->entry($entry->{path} . $name) or return;
    }
    return $entry if $entry->{type} ne 'link';
    return $self->resolve(absolute(parent($entry->{path}), $entry->{target}), $hops + 1);
}

# The files that a user can start by name.
sub commands {
    my ($self) = @_;
    my %files =
        map { $_->{type} eq 'file' ? ($_->{path} => $_) : () } map { $self->resolve($_) } $self->matching($COMMAND);
    return @files{ sort keys %files };
}

sub start {
    my ($self, $file) = @_;
    return $file->{start} //= slurp($self->at($file->{path}), 256);
}

sub elf {
    my ($self, $file) = @_;
    return if substr($self->start($file), 0, 4) ne "\x7fELF";
    return ($file->{elf} //= [Swirl::Elf->load($self->at($file->{path}))])->[0] // ();
}

sub text { return slurp($_[0]->at($_[1])) }

# As a new file, because a staged one may be a hard link to the source.
sub rewrite {
    my ($self, $file, $content) = @_;
    my $path = $self->at($file->{path});
    unlink $path;
    spew($path, $content);
    chmod $file->{mode}, $path;
    $self->changed;
    return;
}

sub set_mode {
    my ($self, $entry, $mode) = @_;
    chmod $mode, $self->at($entry->{path}) or die "cannot change the mode of $entry->{path}: $!\n";
    $entry->{mode} = $mode;
    return;
}

sub set_link {
    my ($self, $path, $target) = @_;
    make_parents($self->at($path));
    unlink $self->at($path);
    symlink $target, $self->at($path) or die "cannot make the link $path: $!\n";
    $self->changed;
    return;
}

# Also the directories that this leaves empty.
sub remove {
    my ($self, @paths) = @_;
    for my $path (@paths) {
        unlink $self->at($path) or rmdir $self->at($path);
        my $directory = $path;
        1 while ($directory = parent($directory)) && rmdir $self->at($directory);
    }
    $self->changed;
    return;
}

# Moves each entry for which $place gives a new path, and has links follow. Gives the old and new paths of the files.
# What is at a new path already stays, unless $overwrite is set.
sub move {
    my ($self, $place, $overwrite) = @_;
    my $before = $self->scan;
    my %moves = map { my $new = $place->($_->{path}); $new ? ($_->{path} => $new) : () } $self->entries;
    my (%moved, @emptied);
    for my $entry (grep { $moves{ $_->{path} } } $self->entries) {
        my ($old, $new) = ($entry->{path}, $moves{ $entry->{path} });
        make_parents($self->at($new));
        my $there = $before->{by_path}{$new};
        if ($entry->{type} eq 'directory') {
            chmod $entry->{mode} | oct 700, $self->at($new) if mkdir $self->at($new);
            unshift @emptied, $old;
            next;
        }
        my $wins = !$there || $moves{$new} || ($there->{type} eq 'link' || $overwrite) && $entry->{type} eq 'file';
        if ($wins) { rename $self->at($old), $self->at($new) or die "cannot move $old to $new: $!\n" }
        unshift @emptied, $old;
        $moved{$old} = $new;
    }
    for my $link (@{ $before->{link} }) {
        my $target = absolute(parent($link->{path}), $link->{target});
        my $path = $moved{ $link->{path} } // $link->{path};
        my $new = $moves{$target} // ($link->{target} !~ m{^/} && $place->($target) || $target);
        next if (readlink $self->at($path) // '') ne $link->{target};
        $self->set_link($path, $new) if $new ne absolute(parent($path), $link->{target});
    }
    my %is_new = map { $_ => 1 } values %moves;
    $self->remove(grep { !$is_new{$_} } @emptied);
    return %moved;
}

# Gives a $place for move: from one directory to another.
sub between {
    my ($from, $to) = @_;
    return sub { $_[0] =~ m{^\Q$from\E(/.*|)\z}s ? $to . $1 : undef };
}

1;

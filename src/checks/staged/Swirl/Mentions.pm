# Finds the paths that the staged files hold.
package Swirl::Mentions;
use strict;
use warnings;
use Swirl::Build;
use Swirl::Files qw(slurp);

my $LONGEST_TEXT = 16 << 20;
my $CHUNK = 4 << 20;
my $READ_BY_PEOPLE = qr{^/usr/share/(?:doc|man|info|locale|help|gtk-doc)/};

# Files in which a path is surely meant to be followed.
our $DESCRIPTOR = qr{\.(?:service|socket|timer|path|desktop|pc|rules|policy|thumbnailer)\z|^/etc/(?:cron|init)\.d/};

# Gives each file with the paths in it that start with the build directory or /usr/local.
sub all {
    my ($package) = @_;
    return if $package->is_as_published;
    my $found = $package->scan->{mentions} //=
        [grep { @{$_} > 1 } map { [$_, paths_in($package, $_)] } $package->files];
    return @{$found};
}

sub paths_in {
    my ($package, $file) = @_;
    return if $file->{path} =~ $READ_BY_PEOPLE;
    my %paths =
        map { $_ => 1 } map { search($package, $file, $_) } qr{(?:\Q$Swirl::Build::TOP\E|/usr/local)/[\w+@%~./-]*};
    my @paths = sort keys %paths;
    return @paths;
}

# The matches in a text file, less its comments, or in what an ELF file loads. Debugging information does not count.
sub search {
    my ($package, $file, $pattern) = @_;
    my $path = $package->at($file->{path});
    if (my $elf = $package->elf($file)) {
        my @matches;
        for my $segment ($elf->loaded) {
            for (my $done = 0; $done < $segment->{size} && $done < $file->{size}; $done += $CHUNK) {
                my $length = $segment->{size} - $done;
                push @matches,
                    slurp($path, $length < $CHUNK + 4096 ? $length : $CHUNK + 4096, $segment->{offset} + $done) =~
                    /$pattern/g;
            }
        }
        return @matches;
    }
    my $start = $package->start($file);
    return if $start =~ /\0/ || $file->{size} > $LONGEST_TEXT;
    my $text = $file->{size} <= length $start ? $start : slurp($path);
    return $text =~ $pattern ? $text =~ s/^\s*#(?![!a-z]).*//mgr =~ /$pattern/g : ();
}

1;

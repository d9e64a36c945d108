# What the checks know of the build: the settings that buildswirl wrote, and the notes of an earlier stage.
package Swirl::Build;
use strict;
use warnings;
use Swirl::Files qw(output_of slurp spew);

our $HOME = 'debian/swirlbuild-checks';
our $TOP = readlink '/proc/self/cwd' // output_of('pwd') =~ s/\n\z//r;

my %settings;
for (split /\n/, slurp("$HOME/settings")) {
    my ($name, @values) = split /\t/, $_, -1;
    push @{ $settings{$name} }, \@values;
}

sub rows { return @{ $settings{ $_[0] } // [] } }
sub setting { return $settings{ $_[0] } ? $settings{ $_[0] }[0][0] : '' }

sub multiarch { return $ENV{DEB_HOST_MULTIARCH} //= output_of(qw(dpkg-architecture -qDEB_HOST_MULTIARCH)) =~ s/\n//r }

# The paragraphs of debian/control that describe packages, by name.
sub declared {
    my @paragraphs = split /\n\s*\n/, slurp('debian/control');
    return map { /^Package:\s*(\S+)/mi ? [$1, $_] : () } @paragraphs;
}

sub save_notes {
    my ($name, %notes) = @_;
    spew("$HOME/$name.notes", join '', map { "$_\0" } %notes) if %notes;
    return;
}

sub notes {
    my @fields = slurp("$HOME/$_[0].notes") =~ /([^\0]*)\0/g;
    return @fields;
}

1;

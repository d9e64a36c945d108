# What dpkg and apt know in the build root. Only a suspicion is worth asking them, as that takes up to seconds.
package Swirl::System;
use strict;
use warnings;
use Swirl::Files qw(base merged names_in output_of slurp);

my (%closures, %lists);

sub names { return $_[0] =~ /(?:^|[,|])\s*([a-z0-9][a-z0-9+.-]*)/g }

# The packages that a package's relations name. One that is only recommended or suggested was left out on purpose.
sub named {
    my ($package) = @_;
    return map { names($package->field($_)) } qw(Pre-Depends Depends Recommends Suggests);
}

# All that is on a machine once the package is installed there.
sub closure {
    my ($package) = @_;
    return @{ $closures{ $package->{name} } } if $closures{ $package->{name} };
    my %relative = map { $_->{name} => $_ } $package->relatives;
    my (%seen, @relations);
    my @pending = ($package->{name});
    while (my $name = shift @pending) {
        next if $seen{$name}++;
        for my $relation (map { split /\s*,\s*/, $relative{$name}->field($_) } qw(Pre-Depends Depends)) {
            my @own = grep { $relative{$_} } names($relation);
            @own ? push @pending, @own : push @relations, $relation;
        }
    }
    my @apt = qw(apt-get --simulate --no-install-recommends -o Dir::State::status=/dev/null satisfy);
    # An empty system has none of the essential packages, so these stand for them.
    my @installed = output_of(@apt, join ', ', qw(dpkg bash coreutils util-linux), @relations) =~ /^Inst ([^\s:]+)/mg;
    return @{ $closures{ $package->{name} } = [keys %seen, @installed, map { names($_) } @relations] };
}

# Whether a package whose name matches comes with this one.
sub brings {
    my ($package, $pattern) = @_;
    return grep({ $_ =~ $pattern } $package->{name}, named($package)) || grep { $_ =~ $pattern } closure($package);
}

# The paths of an installed package; none if it is not installed.
sub files_of {
    my ($name) = @_;
    my $info = '/var/lib/dpkg/info';
    $lists{$name} //= [map { split /\n/, slurp("$info/$_.list") } $name, "$name:" . ($ENV{DEB_HOST_ARCH} // '')];
    return @{ $lists{$name} };
}

# The installed package that has a file, also behind links.
sub owner {
    my ($path) = @_;
    my @paths = map { (merged($_), merged($_) =~ s{^/usr}{}r) } $path, output_of('realpath', $path) =~ s/\n\z//r;
    my ($name) =
        output_of('dpkg-query', '--search', map { s/([*?[\\])/\\$1/gr } @paths) =~ /^([a-z0-9][a-z0-9+.-]*)[:,]/m;
    return $name // '';
}

sub about {
    my ($name, $field) = @_;
    return output_of('dpkg-query', '--show', "--showformat=\${$field}", $name);
}

# The version that apt offers of each of these packages that exists.
sub offers {
    my @names = @_ or return;
    my @paragraphs = split /\n\n/,
        output_of(qw(apt-cache -o APT::Cmd::Pattern-Only=true --no-all-versions show), @names);
    return map { /^Package: (\S+)\n(?:.*\n)*?Version: (\S+)/m } @paragraphs;
}

1;

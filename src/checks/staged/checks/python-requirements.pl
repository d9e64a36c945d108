# dh_python3 drops the bounds of a distribution's requirements, and those requirements that it cannot place.
use strict;
use warnings;
use Swirl::Files qw(names_in output_of slurp);
use Swirl::System;

my $MODULES = '/usr/lib/python3/dist-packages';
my $METADATA =
    qr{^/usr/lib/python3[^/]*/(?:dist|site)-packages/[^/]+\.(?:dist-info/METADATA|egg-info/(?:requires\.txt|PKG-INFO))\z};

sub normal { return lc $_[0] =~ s/[-_.]+/-/gr }

sub declared {
    my ($package) = @_;
    my @requirements;
    for my $path ($package->matching($METADATA)) {
        my $text = $package->text($path);
        if ($path !~ /requires\.txt\z/) {
            $text =~ s/\n\n.*//s;
            push @requirements, $text =~ /^Requires-Dist: *(.*\S)/mg,
                map { "python $_" } $text =~ /^Requires-Python: *(.*\S)/mg;
            next;
        }
        # A section is [extra], [:marker] or [extra:marker].
        my $section = '';
        for ($text =~ /^(\S.*)/mg) {
            if (/^\[(.*)\]/) { $section = $1 }
            elsif ($section !~ /^[^:]/) { push @requirements, $_ . $section =~ s/^:/; /r }
        }
    }
    return grep { !/;.*\bextra\s*==/ } @requirements;
}

# For each name, Debian's package and upstream's version: from the build root if it is there, else from apt.
sub providers {
    my @names = @_;
    my %installed = map { /^(.+?)(?:-(\d[^-]*).*)?\.(?:dist|egg)-info\z/ ? (normal($1) => ["$MODULES/$_", $2]) : () }
        names_in($MODULES);
    my %irregular = map { /^(\S+) (\S+)/ ? (normal($1) => $2) : () } split /\n/,
        slurp('/usr/share/dh-python/dist/cpython3_fallback');
    my %packages = map {
        $_ => $installed{$_} ? Swirl::System::owner($installed{$_}[0]) : $irregular{$_} // 'python3-' . s/^python-//r
    } @names;
    my %offers = Swirl::System::offers(map { $packages{$_} } grep { !$installed{$_} || !$installed{$_}[1] } @names);
    my $upstream = sub {
        ($offers{ $packages{ $_[0] } } // '') =~ s/^\d+:|-[^-]*\z//gr =~ s/.*\+really|\+.*|~(?![abr]).*|\.dfsg.*//gr =~
            tr/~//dr;
    };
    return map { $_ => [$packages{$_}, $installed{$_} && $installed{$_}[1] || $upstream->($_)] } @names;
}

return {
    # dh_python3 takes lines out of requires.txt.
    note => sub {
        $_[0]->remember(map { $_ => 1 } declared($_[0]));
    },
    verify => sub {
        my ($package) = @_;
        my %requirements = ($package->recall, map { $_ => 1 } declared($package)) or return;
        my %own = map { m{-packages/([^/]+?)(?:-\d[^/]*)?\.\w+-info/} ? (normal($1) => 1) : () }
            map { $_->matching($METADATA) } $package->relatives;
        my %names = map { /^([\w.-]+)/ && !$own{ normal($1) } ? ($_ => normal($1)) : () } keys %requirements;
        my %providers = providers(grep { $_ ne 'python' } values %names);
        $providers{python} = ['python3', Swirl::System::about('python3', 'Version') =~ s/[-+~].*//r];

        my @texts = sort keys %names or return;
        my @verdicts = split /\n/,
            output_of(
            'python3',
            "$Swirl::Build::HOME/checks/python-requirements.py",
            map { $_, $providers{ $names{$_} }[1] } @texts
            );
        die "the build root has no python3-packaging\n" if @verdicts != @texts;
        my %seen;

        for my $text (@texts) {
            my $verdict = shift @verdicts;
            my ($provider, $version) = @{ $providers{ $names{$text} } };
            next if $verdict eq 'moot' || $verdict eq 'met' && Swirl::System::brings($package, qr/^\Q$provider\E\z/);
            my $wanted = $text =~ s/\s*;.*//r;
            next if $seen{ $names{$text} }++;
            my %bundle =
                Swirl::Build::setting('kind') eq 'python'
                ? (set => ['VENDOR', 'yes'])
                : (remedy => 'Make a swirl for it, and name that in RUN_DEPENDS.');
            %bundle = (remedy => 'Build for a later release with --suite.') if $provider eq 'python3';
            if ($verdict eq 'met') {
                $package->complain("the project needs $wanted, which the package does not depend on",
                    $package->naming('Depends', $provider));
            }
            else {
                $package->complain("the project needs $wanted, and this release has " . ($version || 'no such package'),
                    %bundle);
            }
        }
    },
};

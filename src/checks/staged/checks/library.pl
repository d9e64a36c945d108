# Every library that an ELF file needs has to be found. dpkg-shlibdeps passes over those without a version in the soname.
use strict;
use warnings;
use Swirl::Files qw(absolute base listed names_in parent slurp spew);
use Swirl::System;

sub search_path {
    my ($package, $file) = @_;
    my $origin = parent($file->{path});
    return map { absolute('/', s/\$\{?ORIGIN\}?/$origin/gr) } grep { m{^[/\$]} } $package->elf($file)->search_path;
}

sub usual_path {
    my ($package) = @_;
    my @lists = map { slurp("/etc/ld.so.conf.d/$_") } names_in('/etc/ld.so.conf.d');
    for my $relative ($package->relatives) {
        push @lists, map { $relative->text($_) } $relative->matching(qr{^/etc/ld\.so\.conf\.d/});
    }
    return ('/usr/lib/' . Swirl::Build::multiarch(), '/usr/lib', map { m{^(/\S+)}mg } @lists);
}

sub depend_on {
    my ($package, $owner, $relation, $problem) = @_;
    return if Swirl::System::brings($package, qr/^\Q$owner\E\z/);
    # Without that variable, the swirl's own control file has chosen its dependencies by hand.
    my ($declared) = grep { $_->[0] eq $package->{name} } Swirl::Build::declared();
    return $package->complain($problem, $package->naming('Depends', $owner))
        if !$declared || $declared->[1] !~ /shlibs:Depends/;
    my $add = sub {
        my $control = slurp("$package->{root}/DEBIAN/control");
        $control =~ s/^(Depends: .*)/$1, $relation/m or $control =~ s/^(?=Section:|Description:)/Depends: $relation\n/m;
        spew("$package->{root}/DEBIAN/control", $control);
    };
    return $package->mend($problem, 'added to Depends', $add, $package->naming('Depends', $owner));
}

return {
    verify => sub {
        my ($package) = @_;
        my @files = grep {
                   $_->{path} !~ m{musl|^/usr/(?:lib/debug|share/doc|src)/}
                && $package->elf($_)
                && $package->elf($_)->is_native
        } $package->files or return;
        my @usual = usual_path($package);
        my @named = Swirl::System::named($package);
        my %depended = map { base($_) => 1 } map { Swirl::System::files_of($_) } @named;
        my %shipped = map { base($_) => $_ } map { $_->matching(qr{\.so(?:\.|\z)}) } $package->relatives;
        my %is_command = map { $_->{path} => 1 } $package->commands;
        my (%missing, %outside, %in_relative, %hidden);

        for my $file (@files) {
            my @places = (search_path($package, $file), @usual);
            for my $name (grep { !$depended{$_} } $package->elf($file)->needed) {
                my @paths = $name =~ m{/} ? absolute('/', $name) : map { "$_/$name" } @places;
                if (my ($holder) = map { $package->holder($_) // () } @paths) {
                    push @{ $in_relative{ $holder->{name} }{$name} }, $file->{path} if $holder != $package;
                    next;
                }
                my ($found) = grep { -e && index($_, $Swirl::Build::TOP) != 0 } @paths;
                # A launcher, or the program that loads a plug-in, may know the way to a private library.
                if ($shipped{$name}) {
                    push @{ $hidden{$name} }, $file->{path} if $is_command{ $file->{path} } && !$found;
                }
                elsif ($found) { push @{ $outside{$found} }, $file->{path} }
                else { push @{ $missing{$name} }, $file->{path} }
            }
        }

        my $problem = sub { listed(@{ $_[0] }) . ": needs $_[1] from $_[2], which the package does not depend on" };
        for my $path (sort keys %outside) {
            my $owner = Swirl::System::owner($path) or next;
            my $version = Swirl::System::about($owner, 'Version') =~ s/-[^-]*\z//r;
            depend_on($package, $owner, "$owner (>= $version)", $problem->($outside{$path}, base($path), $owner));
        }
        for my $owner (sort keys %in_relative) {
            my ($name) = sort keys %{ $in_relative{$owner} };
            depend_on(
                $package, $owner,
                "$owner (= " . $package->field('Version') . ')',
                $problem->($in_relative{$owner}{$name}, $name, $owner)
            );
        }
        for my $name (sort keys %hidden) {
            my $place = '/usr/lib/' . Swirl::Build::multiarch();
            $package->complain(
                listed(@{ $hidden{$name} })
                    . ": cannot start, as the loader does not look for $name in "
                    . parent($shipped{$name}),
                line => [$package->list('links'), "$shipped{$name} $place/$name"]
            );
        }
        # What a dependency holds is known only if it is in the build root.
        my @unseen = grep { !Swirl::System::files_of($_) } @named;
        for my $name (sort keys %missing) {
            my $stem = lc $name =~ s/^lib|[^a-zA-Z].*//gr;
            next if grep { /^lib(?!.*-perl\z)/ || index($_, $stem) >= 0 } @unseen;
            $package->complain(
                listed(@{ $missing{$name} }) . ": needs $name, which neither the package nor a dependency has",
                remedy => 'Name the package that has it in BUILD_DEPENDS; if a swirl makes that, in SWIRL_DEPENDS too.'
            );
        }
    },
};

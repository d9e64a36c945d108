# Walks the table of checks. A check is a file that returns some of these, each given a package:
#   arrange  looks at the installed files, and may mend them. Where it may only warn, it waits for the finished ones.
#   note     records what later steps could spoil.
#   verify   looks at the finished package.
package Swirl::Stages;
use strict;
use warnings;
use Swirl::Build;
use Swirl::Files qw(base names_in spew);
use Swirl::Package;

my $home = $Swirl::Build::HOME;
my $may_mend = Swirl::Build::setting('mend');

sub staged {
    my @roots = map { [$_->[0], Swirl::Build::setting('staging') || "debian/$_->[0]"] } Swirl::Build::declared();
    return Swirl::Package::family($may_mend, grep { -d $_->[1] } @roots);
}

sub walk {
    my ($packages, @steps) = @_;
    for my $name (map { $_->[0] } Swirl::Build::rows('check')) {
        my $check = do "./$home/checks/$name.pl" or die "cannot load the check $name: ", $@ || $!, "\n";
        for my $package (@{$packages}) {
            local $package->{check} = $name;
            # A fault of ours must not cost the user a package.
            eval {
                $_->($package)
                    for grep { defined } @{$check}{@steps};
                1;
            }
                or $package->complain('the check could not finish: ' . $@ =~ s/\s+\z//r);
        }
    }
    return;
}

sub installed {
    unlink map { "$home/$_" } grep { /\.done\z/ } names_in($home);
    walk([staged()], $may_mend ? 'arrange' : (), 'note');
    return;
}

sub finish {
    my @packages = @_;
    walk(\@packages, $may_mend ? () : 'arrange', 'verify');
    spew("$home/$_->{name}.done", '') for @packages;
    return;
}

sub finished {
    return finish(grep { -f "$_->{root}/DEBIAN/control" && !-e "$home/$_->{name}.done" } staged());
}

# For rules that do without dh, or stage elsewhere: the packages are opened again.
sub leftovers {
    my @roots;
    for my $deb (grep { /\.deb\z/ && !/-dbgsym_/ } names_in('..')) {
        my $name = $deb =~ s/_.*//sr;
        next if -e "$home/$name.done";
        push @roots, [$name, "$home/$name.opened"] if system('dpkg-deb', '-R', "../$deb", "$home/$name.opened") == 0;
    }
    return finish(Swirl::Package::family(0, @roots));
}

1;

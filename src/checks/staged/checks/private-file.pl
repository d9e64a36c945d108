# dh_fixperms makes everything readable by all, also a configuration file that is to hold passwords.
use strict;
use warnings;
use Swirl::Files qw(base listed);
use Swirl::Permissions;

# dpkg-source makes every file of the source readable, so those of the swirl's that were not are known by name and size.
my %OWN = map { ("$_->[1] $_->[2]" => $_->[0]) } Swirl::Build::rows('private');

return {
    note => sub {
        my ($package) = @_;
        my %modes = map { $_->{path} => $OWN{ base($_->{path}) . " $_->{size}" } // $_->{mode} }
            grep { $_->{path} =~ m{^/(?:etc|var|srv|opt/.+/(?:etc|conf\w*))/} } $package->entries;
        $package->remember(map { $modes{$_} & 4 ? () : ($_ => $modes{$_} & oct 777) } keys %modes);
    },
    verify => sub {
        my ($package) = @_;
        my %was = $package->recall;
        my @exposed =
            grep { $_->{mode} & 4 && !Swirl::Permissions::is_granted($_->{path}) }
            map { $package->entry($_) // () } sort keys %was
            or return;
        my $restore = sub { $package->set_mode($_, $was{ $_->{path} }) for @exposed };
        my @lines = map { sprintf '%04o %s', $was{ $_->{path} }, $_->{path} } @exposed;
        $package->mend(listed(map { $_->{path} } @exposed) . ': installed as private, but dh_fixperms lets all read',
            'kept private', $restore, add => ['PERMISSIONS', join ', ', @lines]);
    },
};

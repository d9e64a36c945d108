# dh_fixperms drops special bits and owners. Whether a file deserves them is for the packager to say.
use strict;
use warnings;
use Swirl::Accounts;
use Swirl::Files qw(slurp);
use Swirl::Permissions;

sub privilege {
    my ($entry) = @_;
    return 'its setuid bit' if $entry->{type} eq 'file' && $entry->{mode} & oct 4000;
    return 'its setgid bit' if $entry->{type} eq 'file' && $entry->{mode} & oct 2000;
    return 'its sticky bit' if $entry->{type} eq 'directory' && $entry->{mode} & oct 1000;
    # Elsewhere, an owner is that of whoever made upstream's archive.
    return if $entry->{path} !~ m{^/(?:etc|var|srv|opt)/} && $entry->{mode} & 4 || $entry->{type} eq 'link';
    my $owner = Swirl::Permissions::owner($entry);
    return "its owner $owner" . ($entry->{mode} & 4 ? '' : ', who alone was to use it')
        if $owner =~ /^(?!pbuilder:|\d)./;
    return 'its write access for all' if $entry->{path} =~ m{^/var/} && $entry->{mode} & 2;
    return;
}

return {
    note => sub {
        my ($package) = @_;
        $package->remember(
            map { $_->{path} => privilege($_) . "\t" . Swirl::Permissions::line_for($_) }
            grep { privilege($_) } $package->entries
        );
    },
    verify => sub {
        my ($package) = @_;
        my %was = $package->recall or return;
        my $postinst = slurp("$package->{root}/DEBIAN/postinst");
        for my $entry (
            grep { $_ && !Swirl::Permissions::is_granted($_->{path}) }
            map { $package->entry($_) } sort keys %was
            )
        {
            my ($what, $line) = split /\t/, $was{ $entry->{path} }, 2;
            next if $what !~ /owner/ && $entry->{mode} & oct 7002 || index($postinst, $entry->{path}) >= 0;
            $package->complain("$entry->{path} does not keep $what", add => ['PERMISSIONS', $line]);
            Swirl::Accounts::need_owner($package, $1, $entry->{path}) if $line =~ /^\d+ ([\w-]+:[\w-]+) /;
        }
    },
};

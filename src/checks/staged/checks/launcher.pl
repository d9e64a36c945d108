# Units and desktop entries that start a program which is not there, or as a user whom nothing creates.
use strict;
use warnings;
use Swirl::Accounts;
use Swirl::Files qw(base);
use Swirl::Permissions;
use Swirl::System;

my $LAUNCHER =
    qr{(?:/systemd/(?:system|user)|/dbus-1/[\w-]*services)/[^/]+\.service\z|^/usr/share/applications/[^/]+\.desktop\z};

sub check_program {
    my ($package, $path, $text) = @_;
    my ($program) = $text =~ m{^Exec(?:Start)?\s*=\s*[-+!:@]*"?(/[^\s"%\$]+)"?(?:\s|\z)}m or return;
    return if -e $program;
    my $problem = "$path starts $program, which is not in the package";
    if (my $holder = $package->holder($program)) {
        return if Swirl::System::brings($package, qr/^\Q$holder->{name}\E\z/);
        return $package->complain($problem, $package->naming('Depends', $holder->{name}));
    }
    my ($actual) = grep { base($_) eq base($program) } $package->matching($Swirl::Tree::COMMAND),
        map { $_->{mode} & oct 111 ? $_->{path} : () } $package->files;
    return $package->complain($problem, line => [$package->list('links'), "$actual $program"])
        if $actual && $program !~ m{^/usr/local/};
    return if !$actual && grep { !Swirl::System::files_of($_) } Swirl::System::named($package);
    return $package->complain($problem, remedy => 'Correct that path, or name the package that has it in RUN_DEPENDS.');
}

sub check_user {
    my ($package, $path, $text) = @_;
    my ($user) = $text =~ /^User\s*=\s*(?!root\b)([a-z_][\w-]*)\s*$/m or return;
    return if $text =~ /^DynamicUser\s*=\s*(?:yes|true|on|1)/m;
    Swirl::Accounts::need($package, 'u', $user, "$path runs as $user");
    for my $file (grep { $_->{path} =~ m{^/etc/(?!sudoers)} && !($_->{mode} & 4) } $package->files) {
        # systemd itself reads these, as root.
        next if $text =~ /^(?:EnvironmentFile|LoadCredential\w*)\s*=.*\Q$file->{path}\E/m;
        next if Swirl::Permissions::is_granted($file->{path}) || Swirl::Permissions::owner($file);
        $package->complain(
            "$path runs as $user, who cannot read $file->{path}",
            add => ['PERMISSIONS', "0640 root:$user $file->{path}"]
        );
    }
    return;
}

return {
    verify => sub {
        my ($package) = @_;
        for my $path (map { $_->{path} } grep { $_->{path} =~ $LAUNCHER } $package->files) {
            $_->($package, $path, $package->text($path)) for \&check_program, \&check_user;
        }
    },
};

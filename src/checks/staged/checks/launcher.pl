# Units and desktop entries that start a program which is not there, or as a user whom nothing creates.
use strict;
use warnings;
use Swirl::Files qw(base slurp);
use Swirl::System;

sub creates {
    my ($package, $name) = @_;
    my @lists = map {
        my $relative = $_;
        map { $relative->text($_) } $relative->matching(qr{/sysusers\.d/})
    } $package->relatives;
    return grep { /(?<![\w-])\Q$name\E(?![\w-])/ } @lists,
        grep { /adduser|useradd|addgroup|groupadd/ } map { slurp("$package->{root}/DEBIAN/$_") } qw(preinst postinst);
}

return {
    verify => sub {
        my ($package) = @_;
        my @launchers = grep {
            $_->{path} =~
                m{(?:/systemd/(?:system|user)|/dbus-1/[\w-]*services)/[^/]+\.service\z|^/usr/share/applications/[^/]+\.desktop\z}
        } $package->files or return;
        my %by_name = map { base($_->{path}) => $_->{path} } (grep { $_->{mode} & oct 111 } $package->files),
            map { $package->entry($_) } $package->matching($Swirl::Tree::COMMAND);
        my $is_unsure = grep { !Swirl::System::files_of($_) } Swirl::System::named($package);
        for my $path (map { $_->{path} } @launchers) {
            my $text = $package->text($path);
            my ($program) = $text =~ m{^Exec(?:Start)?\s*=\s*[-+!:@]*"?(/[^\s"%\$]+)"?(?:\s|\z)}m;
            if ($program && !-e $program && !grep { $_->resolve($program) } $package->relatives) {
                my $actual = $by_name{ base($program) };
                $package->complain(
                    "$path starts $program, which is not in the package",
                    $actual && $program !~ m{^/usr/local/}
                    ? (line => ["debian/$package->{name}.links", "$actual $program"])
                    : (remedy => 'Correct that path, or name the package that has it in RUN_DEPENDS.')
                ) if $actual || !$is_unsure;
            }
            my ($user) = $text =~ /^User\s*=\s*([a-z_][\w-]*)\s*$/m or next;
            next
                if defined getpwnam($user)
                || $text =~ /^DynamicUser\s*=\s*(?:yes|true|on|1)/m
                || creates($package, $user);
            # A dependency may bring its own, as postgresql does postgres.
            next if grep { index($_, $user) == 0 } Swirl::System::named($package);
            $package->complain("$path runs as $user, whom nothing creates",
                line => ["debian/$package->{name}.sysusers", "u $user - - /nonexistent"]);
        }
    },
};

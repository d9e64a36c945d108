# The users and groups that a package counts on.
package Swirl::Accounts;
use strict;
use warnings;
use Swirl::Build;
use Swirl::Files qw(slurp);
use Swirl::System;

my $WITH_VALUE = qr/^(?:-\w*[bcdefgGkKpsu]|--(?:home(?:-dir)?|shell|uid|gid|groups|ingroup|gecos|comment))\z/;

# Those that upstream's install step tried to create: for each name, its lines for sysusers.d.
sub attempted {
    my %lines;
    for (split /\n/, slurp("$Swirl::Build::HOME/calls")) {
        my ($command, @words) = split /\t/;
        next if $command !~ /^(?:user|group)add\z|^add(?:user|group)\z/;
        my ($name, $home) = (undef, '/nonexistent');
        while (defined(my $word = shift @words)) {
            my $value = $word =~ $WITH_VALUE ? shift @words : $word =~ /^--[\w-]+=(.*)/ ? $1 : undef;
            $home = $value if $word =~ /^(?:-\w*d\z|--home)/ && ($value // '') =~ m{^/[\w./-]+\z};
            $name //= $word if $word =~ /^[a-z_][\w-]*\z/;
        }
        next if !$name;
        if ($command =~ /user/) { $lines{$name} = "u $name - - $home" }
        else { $lines{$name} //= "g $name -" }
    }
    return %lines;
}

sub creates {
    my ($package, $name) = @_;
    my @scripts =
        grep { /add(?:user|group)|(?:user|group)add/ } map { slurp("$package->{root}/DEBIAN/$_") } qw(preinst postinst);
    return grep { /(?<![\w-])\Q$name\E(?![\w-])/ } @scripts,
        map { $package->text($_) } $package->matching(qr{/sysusers\.d/});
}

# Warns, once for each name, unless the account will be there. $kind is u or g.
sub need {
    my ($package, $kind, $name, $why) = @_;
    return if $package->{accounts}{$name}++ || creates($package, $name);
    # Every system has those below 100.
    my $id = $kind eq 'u' ? getpwnam $name : getgrnam $name;
    return if defined $id && ($id <= 100 || $id == 65_534);
    # A dependency may bring its own, as postgresql does postgres.
    return if grep { index($_, $name) == 0 } Swirl::System::named($package);
    if (my ($maker) = grep { creates($_, $name) } $package->relatives) {
        return if Swirl::System::brings($package, qr/^\Q$maker->{name}\E\z/);
        return $package->complain("$why, and only $maker->{name} creates $name",
            $package->naming('Depends', $maker->{name}));
    }
    my %attempted = attempted();
    my $line = $attempted{$name} // ($kind eq 'u' ? "u $name - - /nonexistent" : "g $name -");
    return $package->complain("$why, and nothing creates $name", line => [$package->list('sysusers'), $line]);
}

# The same for an owner, written as user:group.
sub need_owner {
    my ($package, $owner, $path) = @_;
    my ($user, $group) = split /:/, $owner or return;
    need($package, 'u', $user, "$path is to belong to $user");
    need($package, 'g', $group, "$path is to belong to the group $group");
    return;
}

1;

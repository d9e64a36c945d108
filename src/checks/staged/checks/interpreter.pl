# A script needs its interpreter. Adding the dependency is left to the packager, who may have another one in mind.
use strict;
use warnings;
use Swirl::Files qw(base listed);
use Swirl::System;

my %PACKAGES = map { @{$_} } Swirl::Build::rows('interpreter');

# #!/usr/bin/env -S VARIABLE=value python3 -u
sub interpreter_of {
    my ($start) = @_;
    my ($path, @words) = split ' ', $start =~ m{^#![ \t]*([/@\w][^\n]*)} ? $1 : return;
    return $path if base($path) ne 'env';
    my ($command) = grep { !/^-|=/ } map { s/^-S(?=.)//r } @words or return;
    return $command =~ m{/} ? $command : "/usr/bin/$command";
}

# Every system has /usr/bin/perl, but with few modules.
sub needs_all_of_perl {
    my ($package, $file) = @_;
    my @modules = $package->text($file->{path}) =~ s/^__END__.*|^=\w.*?^=cut//msgr =~ /^use\s+([A-Z][\w:]*)/mg;
    my $base = '/usr/lib/' . Swirl::Build::multiarch() . '/perl-base';
    my @places = grep { m{/perl/5} } @INC;
    return grep {
        my $name = s{::}{/}gr . '.pm';
        !-e "$base/$name" && grep { -e "$_/$name" } @places
    } @modules;
}

# The relation that brings an interpreter: empty if every system has it, undefined if none is known.
sub relation_for {
    my ($path) = @_;
    return if $path !~ m{^(?:/usr)?/s?bin/[^/]+\z} && !-e $path;
    return $PACKAGES{ base($path) } if exists $PACKAGES{ base($path) };
    my $owner = -e $path && Swirl::System::owner($path);
    return Swirl::System::about($owner, 'Essential') eq 'yes' ? '' : $owner =~ s/-minimal\z//r if $owner;
    my ($offered) = Swirl::System::offers(lc base($path));
    return $offered;
}

return {
    verify => sub {
        my ($package) = @_;
        my %is_command = map { $_->{path} => 1 } $package->commands;
        my %users;
        for my $file (grep { $_->{mode} & oct 111 && $_->{path} !~ m{^/usr/(?:share/doc|src)/} } $package->files) {
            my $is_needed = $is_command{ $file->{path} } || $file->{path} =~ m{^/(?:etc|usr/libexec)/};
            # What others built is full of scripts that only its developers run.
            next
                if !$is_needed
                && ($package->is_as_published
                || $file->{path} =~ m{/(?:node_modules|examples?|tests?|contrib|samples?|templates?)/});
            my $path = interpreter_of($package->start($file)) or next;
            next if base($path) eq 'perl' && $path =~ m{^(?:/usr)?/bin/} && !needs_all_of_perl($package, $file);
            push @{ $users{$path}{ $is_needed ? 'Depends' : 'Recommends' } }, $file->{path};
        }
        for my $path (grep { !$package->resolve($_) } sort keys %users) {
            my ($field) = sort keys %{ $users{$path} };
            my ($relative) = grep { $_->resolve($path) } $package->relatives;
            my $relation = $relative ? $relative->{name} : relation_for($path);
            next if defined $relation && $relation eq '';
            # lua5.1 will do for lua, and php8.2-cli for php.
            my @names = (Swirl::System::names($relation // ''), lc base($path));
            my $any = join '|', map { quotemeta } @names;
            next if Swirl::System::brings($package, qr/^(?:$any)(?:\d+\.[\d.]+|jit)?(?:-cli|-swirl|-bin)?\z/);
            my $scripts = listed(@{ $users{$path}{$field} });
            if (defined $relation) {
                $package->complain("$scripts: it needs " . base($path) . ', which the package does not depend on',
                    $package->naming($field, $relation));
            }
            elsif ($path !~ m{^/usr/bin/} || !grep { !Swirl::System::files_of($_) } Swirl::System::named($package)) {
                $package->complain("$scripts: its interpreter $path is not known in this release",
                    remedy => 'Name the package that has it in RUN_DEPENDS, or have prebuild correct the first line.');
            }
        }
    },
};

# What upstream's install step tried to do to the system, which a stand-in took instead.
use strict;
use warnings;
use Swirl::Files qw(slurp);

return {
    verify => sub {
        my ($package) = @_;
        return if !$package->is_main;
        my $calls = slurp("$Swirl::Build::HOME/calls") or return;
        my %seen;
        my @commands = grep { !$seen{$_}++ } $calls =~ /^([^\t\n]+)/mg;
        $package->report('note',
            "upstream's install step calls " . join(', ', @commands) . ', which is not for a build to do; passed over');

        my $scripts = join '', (map { slurp("$package->{root}/DEBIAN/$_") } qw(preinst postinst)),
            map { $package->text($_) } $package->matching(qr{/sysusers\.d/});
        for (split /\n/, $calls) {
            my ($command, @words) = split /\t/;
            if ($command =~ /^(?:user|group)add\z|^add(?:user|group)\z/) {
                # The name is the word that is neither an option nor the value of one.
                my ($name) =
                    join("\t", '', @words) =~
                    s/\t(?:-\w*[bcdefgGkKpsu]|--(?:home\S*|shell|uid|gid|groups|ingroup|gecos|comment))\t[^\t]*//gr =~
                    /\t([a-z_][\w-]*)/
                    or next;
                next if $scripts =~ /(?<![\w-])\Q$name\E(?![\w-])/ || $seen{"$command $name"}++;
                $package->complain(
                    "upstream's install step creates $name with $command, and the package does not",
                    line => [
                        "debian/$package->{name}.sysusers",
                        $command =~ /user/ ? "u $name - - /nonexistent" : "g $name -"
                    ]
                );
            }
            elsif ($command eq 'setcap' && $scripts !~ /setcap/) {
                my ($capabilities, $file) = grep { !/^-/ } @words;
                my $path = ($file // '') =~ s{.*?/debian/[^/]+(?=/)}{}r =~ s{^/+}{/}r =~ s{^/usr/local/}{/usr/}r;
                $package->complain(
                    "$path has lost the capability $capabilities",
                    add => ['PERMISSIONS', lc($capabilities) . " $path"]
                ) if $package->resolve($path);
            }
        }
    },
};

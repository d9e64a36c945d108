# Faults in the swirl's own postinst and its like, which show only when the package is installed or removed.
use strict;
use warnings;
use Swirl::Files qw(output_of slurp);

return {
    verify => sub {
        my ($package) = @_;
        for my $name (qw(preinst postinst prerm postrm)) {
            my ($own) = grep { -f } "debian/$package->{name}.$name", $package->is_main ? "debian/$name" : () or next;
            my $script = "$package->{root}/DEBIAN/$name";
            next if !-f $script;
            my ($shell) = slurp($script) =~ m{^#!\s*(?:/usr)?/bin/(?:env )?((?:ba|da)?sh)\b};
            my $error =
                $shell
                ? output_of('sh', '-c', '"$0" -n "$1" 2>&1', $shell, $script) =~ s/\n.*//sr =~
                s/^\Q$script\E: (?:line )?/line /r
                : '';
            $package->complain("$own cannot run, so dpkg will fail: $error", remedy => 'Correct the script.') if $error;

            my @snippets = grep { -s } "debian/$package->{name}.$name.debhelper",
                "debian/.debhelper/generated/$package->{name}/$name.service";
            next if !@snippets || slurp($own) =~ /#DEBHELPER#/;
            $package->complain("$own leaves out what debhelper adds to it, such as the starting of services",
                remedy => "Put a line #DEBHELPER# in it, before any 'exit'.");
        }
    },
};

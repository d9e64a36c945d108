# What upstream's install step tried to do to the system, which a stand-in took instead.
use strict;
use warnings;
use Swirl::Accounts;
use Swirl::Files qw(slurp);

return {
    verify => sub {
        my ($package) = @_;
        return if !$package->is_main;
        my $calls = slurp("$Swirl::Build::HOME/calls") or return;
        my %seen;
        my @commands = grep { !$seen{$_}++ } $calls =~ /^([^\t\n]+)/mg;
        $package->report('note',
            "upstream's install step calls " . join(', ', @commands) . '; in a package, that is passed over');

        my %attempted = Swirl::Accounts::attempted();
        Swirl::Accounts::need($package, substr($attempted{$_}, 0, 1), $_, "upstream's install step adds the account $_")
            for sort keys %attempted;

        return if slurp("$package->{root}/DEBIAN/postinst") =~ /setcap/;
        for ($calls =~ /^setcap\t(.*)/mg) {
            my ($capabilities, $file) = grep { !/^-/ } split /\t/;
            my $path = ($file // '') =~ s{.*?/debian/[^/]+(?=/)}{}r =~ s{^/+}{/}r =~ s{^/usr/local/}{/usr/}r;
            next if !$package->resolve($path);
            $package->complain("$path has lost the capability $capabilities",
                add => ['PERMISSIONS', lc($capabilities =~ s/\s+//gr) . " $path"]);
        }
    },
};

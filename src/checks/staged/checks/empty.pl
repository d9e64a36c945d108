# A build that installs nothing succeeds too.
use strict;
use warnings;

return {
    verify => sub {
        my ($package) = @_;
        return if !$package->is_main || Swirl::Build::setting('may-be-empty');
        return if grep { $_->matching(qr{^(?!/usr/share/(?:doc|lintian)/)}) } $package->relatives;
        my $name = Swirl::Build::setting('program');
        my ($program) = grep { -f && -x } map { "$_$name" } '', qw(bin/ build/ src/ out/);
        my $list = $package->list('install');
        $package->complain(
            'the package holds nothing but its docs',
            $program
            ? (line => [$list, "$program usr/bin"])
            : (remedy => "If upstream installs nothing, list the files in $list, such as '$name usr/bin'.")
        );
    },
};

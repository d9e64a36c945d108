# A unit that upstream's build files name, but install only under some condition.
use strict;
use warnings;

return {
    verify => sub {
        my ($package) = @_;
        return if !$package->is_main || grep { $_->matching(qr{/systemd/(?:system|user)/}) } $package->relatives;
        my ($unit) = Swirl::Build::rows('unit') or return;
        my ($path, $scope, $wants_systemd) = @{$unit};
        my $made = $path =~ s/\.in\z//r;
        my %advice =
            $wants_systemd && !-e '/usr/share/pkgconfig/systemd.pc'
            ? (add => ['BUILD_DEPENDS', 'systemd-dev | systemd'])
            : -f $made && $made !~ /\s/
            ? (line => [$package->list('install'), "$made " . ($scope eq 'user' ? 'usr/' : '') . "lib/systemd/$scope"])
            : (remedy => "Turn on upstream's option for systemd, or write debian/package.service.");
        $package->complain("upstream has the systemd service $path, but did not install it", %advice);
    },
};

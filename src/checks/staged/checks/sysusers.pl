# debhelper's sequence does not yet create the users of a sysusers.d file, nor make sure that tmpfiles.d is read.
use strict;
use warnings;
use Swirl::Files qw(listed slurp);

sub helper {
    my ($package, @command) = @_;
    system(@command, "--package=$package->{name}") == 0 or die "$command[0] failed\n";
    $package->changed;
    return;
}

return {
    arrange => sub {
        my ($package) = @_;
        for my $list (qw(sysusers.d tmpfiles.d)) {
            my @places =
                ('/lib', '/usr/lib64', '/usr/lib/' . Swirl::Build::multiarch(), $list eq 'sysusers.d' ? '/etc' : ());
            $package->relocate("$_/$list", "/usr/lib/$list", 'debhelper does not look there')
                for $package->{may_mend} ? @places : ();
        }
        my $postinst = slurp("$package->{root}/DEBIAN/postinst");
        my @users = (grep({ -f } $package->list('sysusers')), $package->matching(qr{/sysusers\.d/[^/]+\.conf\z}));
        # A file of the swirl's own is no fault of anybody's.
        if ($package->{may_mend} && -f $package->list('sysusers')) { helper($package, 'dh_installsysusers') }
        elsif (@users && $postinst !~ /sysusers|adduser|useradd|addgroup|groupadd/) {
            $package->mend(
                listed(@users) . ': nothing would create these sysusers',
                'the postinst now does',
                sub { helper($package, 'dh_installsysusers') },
                add => ['BUILD_DEPENDS', 'dh-sequence-installsysusers']
            );
        }
        my @paths = (grep({ -f } $package->list('tmpfiles')), $package->matching(qr{/tmpfiles\.d/[^/]+\.conf\z}))
            or return;
        return if $package->field('Depends') =~ /systemd/;
        my $reader = 'systemd | systemd-standalone-tmpfiles | systemd-tmpfiles';
        my $depend = sub {
            require Debian::Debhelper::Dh_Lib;
            Debian::Debhelper::Dh_Lib::addsubstvar($package->{name}, 'misc:Depends', $reader);
        };
        $package->mend(
            listed(@paths) . ': only systemd-tmpfiles reads that',
            'the package now depends on it',
            $depend, $package->naming('Depends', $reader)
        );
    },
};

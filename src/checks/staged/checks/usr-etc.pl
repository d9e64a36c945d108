# Configuration and state below the prefix. Only what is in /etc is a conffile, whose edits survive an upgrade.
use strict;
use warnings;

# Other software reads these, and only in /etc.
my $FOR_OTHERS = qr{^/usr/etc/(?:xdg/(?:autostart|menus)|systemd|udev|dbus-1|polkit-1|X11|[^/]+\.d)/};

return {
    arrange => sub {
        my ($package) = @_;
        # A program that was built for that place goes on looking there.
        my $leave_links = sub {
            my %moved = @_;
            return if !grep { $_->{mode} & oct 111 || $package->elf($_) } $package->files;
            $package->set_link($_, $moved{$_}) for grep { $_ !~ $FOR_OTHERS } sort keys %moved;
        };
        $package->relocate('/usr/etc', '/etc', 'an upgrade would overwrite edits there', $leave_links);
        $package->relocate('/usr/var', '/var', '/usr may be read-only', $leave_links);
    },
};

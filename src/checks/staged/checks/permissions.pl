# Grants the recipe's PERMISSIONS. An owner or a capability has to wait for the postinst, as the user may be new.
use strict;
use warnings;
use Swirl::Accounts;
use Swirl::Files qw(spew);

sub quoted { return "'" . $_[0] =~ s/'/'\\''/gr . "'" }

sub wanted {
    my ($package) = @_;
    my @rows;
    for (Swirl::Build::rows('permission')) {
        my ($mode, $owner, $path) = @{$_};
        my $entry = $package->resolve($path) or next;
        push @rows,
            { mode => $mode, owner => $owner =~ s/^root:root\z//r, entry => $entry, path => quoted($entry->{path}) };
    }
    return @rows;
}

return {
    note => sub {
        my ($package) = @_;
        my @late = grep { $_->{owner} || $_->{mode} =~ /^cap/ } wanted($package) or return;
        # chown takes capabilities away, and the administrator's own override has the last word.
        my @owners = map {
            "\tdpkg-statoverride --list $_->{path} >/dev/null || { chown $_->{owner} $_->{path} && chmod $_->{mode} $_->{path}; }\n"
            }
            grep { $_->{owner} } @late;
        my @capabilities = map { "\tsetcap $_->{mode} $_->{path} || echo 'The program works only for root.' >&2\n" }
            grep { !$_->{owner} } @late;
        spew("debian/$package->{name}.postinst.debhelper",
            join('', qq{if [ "\$1" = configure ]; then\n}, @owners, @capabilities, "fi\n"), '>>');
        $package->remember(map { $_->{path} => 1 } @late);
        return if !@capabilities;
        require Debian::Debhelper::Dh_Lib;
        Debian::Debhelper::Dh_Lib::addsubstvar($package->{name}, 'misc:Depends', 'libcap2-bin');
    },
    verify => sub {
        my ($package) = @_;
        my %in_postinst = $package->recall;
        for my $row (wanted($package)) {
            Swirl::Accounts::need_owner($package, $row->{owner}, $row->{entry}{path});
            my $is_late = $row->{owner} || $row->{mode} =~ /^cap/;
            if ($package->{root} =~ /\.opened\z/ || $is_late && !$in_postinst{ $row->{path} }) {
                $package->complain("PERMISSIONS cannot reach $row->{entry}{path}",
                    remedy => 'It takes rules that use dh, and a file that is there after dh_install.');
            }
            # Until it has its owner, it must not run as root.
            elsif ($row->{mode} =~ /^\d/) {
                $package->set_mode($row->{entry}, oct($row->{mode}) & oct($is_late ? 1777 : 7777));
            }
        }
        return if !$package->is_main;
        for my $path (map { $_->[2] } Swirl::Build::rows('permission')) {
            next if grep { $_->resolve($path) } $package->relatives;
            $package->complain(
                "PERMISSIONS names $path, which is not in the package",
                remedy => 'Give the path that it has once installed.'
            );
        }
    },
};

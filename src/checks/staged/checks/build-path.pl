# Files that will look for something in the build directory.
use strict;
use warnings;
use Swirl::Files qw(listed);
use Swirl::Mentions;

my $top = $Swirl::Build::TOP;
# A compiler puts these in for its messages.
my $SOURCE_FILE =
    qr{\.(?:[chymlsSd]|cc|[ch]pp|[ch]xx|hh|inc|inl|ipp|tcc|rs|go|vala|zig|nim|f\d*|pyx|ml|hs|swift|cu|ui|moc)\z}i;

# Where Debian has a command, for which the install step found a stand-in.
sub system_command {
    my ($name) = @_;
    my $is_for_root =
        $name =~ /^(?:ldconfig|depmod|modprobe|sysctl|setcap|service|\w+-rc\.d|(?:user|group)(?:add|mod)|add\w+)\z/;
    return ($is_for_root ? '/usr/sbin/' : '/usr/bin/') . $name;
}

sub knows_installed_place {
    my ($package, $file) = @_;
    return
        grep { $package->entry($_) }
        Swirl::Mentions::search($package, $file,
        qr{/usr/(?:share|libexec|lib(?:/[^/]+-linux-\w+)?+)/(?!locale)[\w+.-]+});
}

return {
    arrange => sub {
        my ($package) = @_;
        my $staging = qr{\Q$top\E/+(?:\Q$package->{root}\E|debian/tmp)(?=/)};
        my $stand_ins = qr{\Q$top\E/debian/swirlbuild-stand-ins/};
        my (@texts, %astray);
        for (Swirl::Mentions::all($package)) {
            my ($file, @paths) = @{$_};
            my $elf = $package->elf($file);
            my @staged = grep { /^(?:$staging|$stand_ins)/ } @paths;
            if (@staged && !$elf) {
                push @texts, $file;
                next;
            }
            next if !$elf && $package->start($file) !~ /^#!/ && $file->{path} !~ $Swirl::Mentions::DESCRIPTOR;
            my @searched = $elf ? $elf->search_path : ();
            my ($path) = grep {
                my $own = $_;
                !grep { $_ eq $own } @searched
            } @staged, grep { m{^\Q$top\E/+[^/]} && $_ !~ $SOURCE_FILE && -e } @paths;
            # Many programs try the source tree too, so that they run before they are installed.
            next if !$path || !@staged && knows_installed_place($package, $file);
            $astray{ $file->{path} } = $path;
        }
        my $repair = sub {
            $package->rewrite($_,
                $package->text($_->{path}) =~ s/$staging//gr =~ s/$stand_ins([\w.-]+)/system_command($1)/ger)
                for @texts;
        };
        my $remedy = 'Have the build use the installed path, with MAKE_ARGS, CONFIGURE_ARGS or a patch.';
        $package->mend(listed(map { $_->{path} } @texts) . ': has paths into the build directory',
            'corrected', $repair, remedy => $remedy)
            if @texts;
        $package->complain("$_ looks for $astray{$_}, which exists only during the build", remedy => $remedy)
            for sort keys %astray;
    },
};

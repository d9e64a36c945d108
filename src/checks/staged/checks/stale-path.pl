# Files that look in /usr/local for what the package has in /usr or /etc.
use strict;
use warnings;
use Swirl::Files qw(listed);
use Swirl::Mentions;

my $COMMON =
    qr{^/(?:etc|usr/(?:s?bin|lib|libexec|include|share(?:/(?:man|doc|info|locale|icons|pixmaps|fonts|applications|zsh|fish|bash-completion)\b.*)?|lib/(?:pkgconfig|python.*|[^/]+-linux-\w+)))?\z};

sub real_place { return $_[0] =~ s{^/usr/local(?:(?=/etc/)|(/))}{$1 ? '/usr/' : ''}er }

return {
    arrange => sub {
        my ($package) = @_;
        my @texts;
        for (Swirl::Mentions::all($package)) {
            my ($file, @paths) = @{$_};
            my $elf = $package->elf($file);
            my $is_certain = $file->{path} =~ $Swirl::Mentions::DESCRIPTOR;
            next
                if !$is_certain
                && !$elf
                && $package->start($file) !~ /^#!/
                && $file->{path} !~ /\.(?:py|p[lm]|rb|lua|sh|js|conf)\z/;
            my @stale = grep {
                my $real = real_place($_) =~ s{/+\z}{}r;
                # In a program, a command's path is mostly part of a help text, and one of two places is a search.
                m{^/usr/local/}
                    && $real !~ $COMMON
                    && $package->entry($real)
                    && !$package->entry($_)
                    && ($is_certain
                    || !($elf && $real =~ $Swirl::Tree::COMMAND)
                    && !Swirl::Mentions::search($package, $file, qr{(?<!/local)\Q$real\E}))
            } @paths or next;
            if (!$elf) { push @texts, [$file, @stale]; next }
            $package->complain(
                "$file->{path} looks for $stale[0], but that is installed as " . real_place($stale[0]),
                remedy => 'Have the build use the prefix /usr, with MAKE_ARGS, CONFIGURE_ARGS or a patch.'
            );
        }
        my $repair = sub {
            for (@texts) {
                my ($file, @stale) = @{$_};
                my $any = join '|', map { quotemeta } @stale;
                $package->rewrite($file,
                    $package->text($file->{path}) =~ s{($any)(?![\w+@%~./-])}{real_place("$1")}ger);
            }
        };
        return if !@texts;
        my $problem =
              listed(map { $_->[0]{path} } @texts)
            . ": looks for $texts[0][1], but that is installed as "
            . real_place($texts[0][1]);
        $package->mend($problem, 'the path is corrected', $repair, remedy => 'Have a patch correct it.');
    },
};

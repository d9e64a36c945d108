# First lines that Debian cannot follow, though it is plain what they mean.
use strict;
use warnings;
use Swirl::Files qw(listed slurp);

my $KNOWN = join '|', map { quotemeta $_->[0] } Swirl::Build::rows('interpreter');

sub corrected {
    my ($package, $line) = @_;
    $line =~ s/^\xEF\xBB\xBF|\r\z//g;
    # Linux gives env the rest of the line as one word.
    $line =~ s{^(#!\s*\S*/env)\s+(?=[^\s-]\S*\s+\S)}{$1 -S };
    $line =~
        s{^(#!\s*)(\S*/)(?=(?:$KNOWN|python|env)[\d.]*(?:\s|\z))}{ is_in_place( $package, "$2$'" ) ? "$1$2" : "$1/usr/bin/" }e;
    # Debian has no plain python, unless the swirl asks for it.
    $line =~ s{^(#!\s*\S*[/ ](?:env\s+(?:-S\s+)?)?python)(?=\s|\z)}{${1}3}
        if slurp('debian/control') !~ /python-is-python|\bpython2/;
    return $line;
}

sub is_in_place {
    my ($package, $rest) = @_;
    my ($path) = $rest =~ /^(\S+)/;
    return
           $path =~ m{^(?:/usr)?/bin/[^/]+\z}
        || $path !~ m{^/(?:usr/(?:local|pkg)|opt/(?:local|homebrew)|build|home|nix)/}
        || $package->resolve($path);
}

return {
    arrange => sub {
        my ($package) = @_;
        my %is_command = map { $_->{path} => 1 } $package->commands;
        my @faulty;
        for my $file (grep { $is_command{ $_->{path} } || $_->{mode} & oct 111 && $_->{path} !~ m{^/usr/share/doc/} }
            $package->files)
        {
            next if $package->is_as_published && !$is_command{ $file->{path} };
            my ($line) = $package->start($file) =~ /^((?:\xEF\xBB\xBF)?#!.*)\n/ or next;
            my $right = corrected($package, $line);
            push @faulty, [$file, $line, $right] if $right ne $line;
        }
        my ($first) = @faulty or return;
        my $repair = sub {
            for (@faulty) {
                my ($file, $line, $right) = @{$_};
                my $rest = substr $package->text($file->{path}), length $line;
                $package->rewrite($file, $right . ($line =~ /\r\z/ && $rest !~ /\0/ ? $rest =~ s/\r\n/\n/gr : $rest));
            }
        };
        my $fault =
              $first->[1] =~ /\r\z/ ? "has Windows' line ends"
            : $first->[1] =~ /^#/ ? "starts with $first->[1]"
            : 'starts with a byte-order mark';
        $package->mend(
            listed(map { $_->[0]{path} } @faulty) . ": $fault, and so cannot start",
            "it now starts with $first->[2]",
            $repair, remedy => "Have prebuild make that line $first->[2]."
        );
    },
};

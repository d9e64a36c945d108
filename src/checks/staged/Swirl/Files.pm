# Plain files and paths, without the modules that would double the checks' start-up.
package Swirl::Files;
use strict;
use warnings;

sub import {
    my (undef, @names) = @_;
    my $caller = caller;
    no strict 'refs';    ## no critic (ProhibitNoStrict)
    *{"${caller}::$_"} = \&{$_} for @names;
    return;
}

sub slurp {
    my ($path, $length, $offset) = @_;
    open my $file, '<:raw', $path or return '';
    sysseek $file, $offset // 0, 0;
    sysread $file, my $content, $length // -s $file;
    close $file;
    return $content // '';
}

sub spew {
    my ($path, $content, $how) = @_;
    open my $file, $how // '>', $path or die "cannot write $path: $!\n";
    print {$file} $content;
    close $file or die "cannot write $path: $!\n";
    return;
}

sub names_in {
    my ($path) = @_;
    opendir my $directory, $path or return;
    my @names = sort grep { $_ ne '.' && $_ ne '..' } readdir $directory;
    return @names;
}

sub parent { return $_[0] =~ s{/[^/]*\z}{}r }
sub base { return $_[0] =~ s{.*/}{}sr }

sub make_parents {
    my $directory = parent($_[0]);
    return if -d $directory;
    make_parents($directory);
    mkdir $directory or die "cannot make $directory: $!\n";
    return;
}

# Where $target leads from $directory, by its text alone.
sub absolute {
    my ($directory, $target) = @_;
    my @parts;
    for (split m{/}, $target =~ m{^/} ? $target : "$directory/$target") {
        if ($_ eq '..') { pop @parts }
        elsif ($_ ne '.' && $_ ne '') { push @parts, $_ }
    }
    return '/' . join '/', @parts;
}

# The name that a path has on a merged /usr.
sub merged { return $_[0] =~ s{^/(?=(?:s?bin|lib(?:32|64|x32)?)(?:/|\z))}{/usr/}r }

# What a program prints, whatever its status.
sub output_of {
    my @command = @_;
    open my $pipe, '-|', 'sh', '-c', 'exec "$@" 2>/dev/null', 'sh', @command or return '';
    local $/ = undef;
    my $output = <$pipe>;
    close $pipe;
    return $output // '';
}

# A few names for a message.
sub listed {
    my @names = @_;
    return join(', ', @names[0, 1]) . ' and ' . (@names - 2) . ' more' if @names > 3;
    return join ', ', @names;
}

1;

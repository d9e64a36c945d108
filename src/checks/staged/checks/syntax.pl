# A command that its interpreter cannot even read: one for bash that names sh, or one for Python 2.
use strict;
use warnings;
use Swirl::Files qw(output_of);

my $PYTHON = 'import sys
try: compile(open(sys.argv[1], "rb").read(), "", "exec")
except SyntaxError as error: print(f"line {error.lineno}: {error.msg}")';

sub shell_error {
    my ($shell, $path) = @_;
    return output_of('sh', '-c', '"$0" -n "$1" 2>&1', $shell, $path) =~ s/\n.*//sr =~ s/^\Q$path\E: (?:line )?/line /r;
}

return {
    arrange => sub {
        my ($package) = @_;
        for my $file ($package->commands) {
            my ($interpreter) = $package->start($file) =~ m{^#![ \t]*(?:/usr)?/bin/(?:env +)?(sh|python3)\s} or next;
            my ($path, $text) = ($package->at($file->{path}), $package->text($file->{path}));
            # An archive, or another language, may follow the lines that the interpreter reads.
            next if $text =~ /\0/;
            my $error =
                $interpreter eq 'sh' ? shell_error('sh', $path) : -x '/usr/bin/python3'
                && output_of(qw(python3 -W ignore -c), $PYTHON, $path) =~ s/\n.*//sr
                or next;
            my $problem = "$file->{path}: $interpreter cannot read it ($error)";
            if ($interpreter eq 'sh' && !shell_error('bash', $path)) {
                my $repair = sub { $package->rewrite($file, $text =~ s{^#!\S*?\s*\S*/bin/(?:env +)?sh}{#!/bin/bash}r) };
                $package->mend($problem, 'it now starts with bash, which can',
                    $repair, remedy => 'Have prebuild make its first line #!/bin/bash.');
            }
            elsif ($interpreter ne 'sh' || $text !~ /^\s*(?:["']*exec|exit)\b/m) {
                $package->complain($problem,
                    remedy => 'It may be for another version of that language. Patch it, or leave it out.');
            }
        }
    },
};

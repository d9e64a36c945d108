# Usage: watch-network.pl MARK COMMAND...
# Runs a build, and makes the file MARK if it opens an Internet socket outside upstream's tests, or if that cannot be known.
# It hinders nothing: the kernel tells us of each such call through seccomp_unotify(2), and we let it go on.
use strict;
use warnings;

my ($mark, @command) = @ARGV;
# By ELF machine: the kernel's name for the architecture, and its numbers for seccomp(2) and socket(2).
my %SYSTEMS = (62 => [0xC000003E, 317, 41], 183 => [0xC00000B7, 277, 198]);
my ($LOAD, $IF_EQUAL, $RETURN) = (0x20, 0x15, 0x06);
my ($ALLOW, $NOTIFY) = (0x7FFF0000, 0x7FC00000);
my ($RECEIVE, $SEND) = (0xC0502100, 0xC0182101);
my ($SET_FILTER, $NEW_LISTENER, $NO_MITIGATION, $GO_ON) = (1, 8, 4, 1);
my ($INET, $INET6) = (2, 10);

sub slurp {
    my ($path, $length) = @_;
    open my $file, '<', $path or return '';
    sysread($file, my $content, $length);
    return $content // '';
}

# The build user owns the directory, and may have put a link there.
sub leave_mark { return mkdir $mark }

sub listen_in {
    my ($architecture, $seccomp, $socket) = @{ $SYSTEMS{ unpack 'x18 S', slurp($^X, 20) } // return };
    # Before 5.5 a call could be answered, but not let go on.
    my ($major, $minor) = slurp('/proc/sys/kernel/osrelease', 64) =~ /^(\d+)\.(\d+)/ or return;
    return if $major * 100 + $minor < 505;
    # A program for another architecture has other numbers, so all its calls count.
    my $filter = pack '(S C C L)*',
        (
        $LOAD, 0, 0, 4, $IF_EQUAL, 0, 5, $architecture, $LOAD, 0, 0, 0, $IF_EQUAL, 0, 4, $socket,
        $LOAD, 0, 0, 16, $IF_EQUAL, 1, 0, $INET, $IF_EQUAL, 0, 1, $INET6, $RETURN, 0, 0, $NOTIFY, $RETURN, 0, 0, $ALLOW,
        );
    my $descriptor = syscall $seccomp, $SET_FILTER, $NEW_LISTENER | $NO_MITIGATION,
        pack('S x6 P', length($filter) / 8, $filter);
    return if $descriptor < 0;
    open my $listener, '+<&=', $descriptor or die "cannot watch the network: $!\n";
    return $listener;
}

my $listener = listen_in();
if (!$listener) {
    leave_mark();
    exec @command or die "cannot run $command[0]: $!\n";
}

# The answering is left to a child, which ends when we do.
pipe(my $ended, my $alive) or die "cannot make a pipe: $!\n";
if (fork // die "cannot fork: $!\n") {
    close $listener;
    system @command;
    exit($? & 127 ? 128 + ($? & 127) : $? >> 8);
}
close $_ for $alive, *STDIN, *STDOUT, *STDERR;
local @SIG{qw(INT QUIT)} = ('IGNORE') x 2;
my $waited = '';
vec($waited, fileno $_, 1) = 1 for $listener, $ended;
while (1) {
    next if select(my $ready = $waited, undef, undef, undef) < 0;
    last if vec $ready, fileno $ended, 1;
    my $call = "\0" x 80;
    ioctl $listener, $RECEIVE, $call or next;
    my ($id, $process) = unpack 'Q L', $call;
    leave_mark() if slurp("/proc/$process/environ", 1 << 20) !~ /(?:^|\0)DH_INTERNAL_OVERRIDE=dh_auto_test\0/;
    my $answer = pack 'Q q l L', $id, 0, 0, $GO_ON;
    ioctl $listener, $SEND, $answer;
}

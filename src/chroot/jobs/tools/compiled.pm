# The dh add-on that marks where the compile ends: after upstream's tests, and before anything is installed.
use strict;
use warnings;

# Upstream's build may run dh in a directory of its own.
if (-d 'debian/swirlbuild-checks') {
    # Rules that need root get 'dh build' run by itself, which heeds no stamp and would compile a resumed tree again.
    my $work = '/var/cache/swirlbuild/work';
    if (-e "$work/verdict" && -d "$work/concealed") {
        open my $arguments, '<', '/proc/self/cmdline' or die "cannot read dh's arguments: $!\n";
        exit 0 if <$arguments> =~ /\0build(?:-arch|-indep)?\0/;
    }
    insert_before('dh_prep', '/usr/lib/swirlbuild/compile.sh');
    add_command_options('/usr/lib/swirlbuild/compile.sh', 'end');
}
1;

# The dh add-on that marks where the compile ends: after upstream's tests, and before anything is installed.
use strict;
use warnings;

# Upstream's build may run dh in a directory of its own.
if (-d 'debian/swirlbuild-checks') {
    insert_before('dh_prep', '/usr/lib/swirlbuild/compile.sh');
    add_command_options('/usr/lib/swirlbuild/compile.sh', 'end');
}
1;

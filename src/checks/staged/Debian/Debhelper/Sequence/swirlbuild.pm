# The dh add-on that runs the checks. Unlike a target in debian/rules, no override can displace it.
use strict;
use warnings;

# Upstream's build may run dh in a directory of its own.
if (-d 'debian/swirlbuild-checks') {
    insert_after('dh_install', 'debian/swirlbuild-checks/installed');
    insert_after('dh_gencontrol', 'debian/swirlbuild-checks/finished');
}
1;

#!/bin/sh
# Usage: enter.sh SLOT JOB
# The first process of a sandbox. Gives everything a short, plain path under $STAGE, then runs jobs/JOB.sh.
set -eu

while IFS='' read -r assignment; do
	export "${assignment?}"
done <"$1/environment"
export LC_ALL=C.UTF-8 TZ=UTC DEBIAN_FRONTEND=noninteractive

# pbuilder cannot take spaces in paths. Covering its directory also keeps us out of the user's own builds.
export STAGE=/var/cache/pbuilder/build
# Anything in /var/cache may be deleted. This one is on every system, and of no use to us.
[ -d $STAGE ] || STAGE=/usr/share/base-files
export ROOT=$STAGE/root SLOT=$STAGE/slot SCRIPTS=$STAGE/scripts HOME=$STAGE
mount -t tmpfs -o mode=755 stage $STAGE
mkdir $ROOT $SLOT
mount --bind "$1" $SLOT
# A home directory may be mounted noexec. Only real root can lift that for our own mount.
SLOT_RUNS_PROGRAMS=yes
if grep -qE "^\S+ $SLOT \S+ \S*noexec" /proc/self/mounts; then
	mount -o remount,bind,exec $SLOT 2>/dev/null || SLOT_RUNS_PROGRAMS=
fi
cp -r "${0%/*}/../jobs" $SCRIPTS
chmod -R 755 $SCRIPTS
hostname localhost

# The slot is <store>/work/<name>. overlayfs takes paths relative to the store, whatever characters lead there.
SLOT_IN_STORE=work/${1##*/}
cd "$1/../.."
# shellcheck source=src/chroot/sandbox/root.sh
. "${0%/*}/root.sh"
# shellcheck disable=SC1090
. "$SCRIPTS/$2.sh"

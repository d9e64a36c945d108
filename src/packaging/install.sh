#!/bin/sh
# Usage: install.sh STAGING_DIRECTORY COMMAND...
# Runs upstream's install step, under fakeroot, in what looks like a running system with an administrator's tools.
set -eu
staging=$1
shift
notes=$PWD/debian/swirlbuild-checks
export SWIRL_STAND_INS="$PWD/debian/swirlbuild-stand-ins"

# The usual sign that systemd is running. Only buildswirl's own roots let us make it.
[ ! -w /run/systemd ] || mkdir -p /run/systemd/system
status=0
PATH=$SWIRL_STAND_INS:$PATH "$@" || status=$?
[ ! -w /run/systemd ] || rmdir /run/systemd/system

# fakeroot forgets owners when it ends.
[ ! -d "$staging" ] ||
	find "$staging" ! -type l \( ! -uid 0 -o ! -gid 0 \) -printf '%i %u %g %P\0' >"$notes/owners"
exit $status

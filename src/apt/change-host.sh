#!/bin/sh
# Usage: change-host.sh APT_GET_ARGUMENT...
# Runs apt-get to its end whatever becomes of the caller and its terminal, as dpkg must not be cut off.
set -u
umask 022
if [ -z "${SWIRL_DETACHED-}" ]; then
	# A trap, as ignored signals would stay ignored in the services that a package starts.
	trap : INT TERM HUP
	SWIRL_DETACHED=1 setsid --wait sh "$0" "$@"
	exit
fi
unset SWIRL_DETACHED

configure_pending() {
	apt-config dump --no-empty --format '%v%n' DPkg::Options | xargs -d '\n' dpkg --force-confdef --force-confold --configure -a
}

finish_earlier_work() {
	# This waits for the lock, and then says whether dpkg has work left.
	apt-get -qq -o DPkg::Lock::Timeout=600 check 2>&1 | grep -q 'dpkg --configure -a' || return 0
	configure_pending
}

# tee goes on reading when the caller has gone, which would otherwise end apt with SIGPIPE.
exec 4>&1
status=$({ {
	finish_earlier_work 3>&-
	apt-get "$@" 3>&-
	result=$?
	# When dpkg refuses one package, apt leaves the others unpacked.
	[ $result = 0 ] || configure_pending 3>&- >/dev/null 2>&1
	echo $result >&3
} 4>&- 2>&1 | tee -p /dev/null >&4; } 3>&1)
exit "${status:-1}"

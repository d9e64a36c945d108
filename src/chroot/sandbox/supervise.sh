#!/bin/sh
# Usage: supervise.sh SLOT JOB
# Runs a job as root in namespaces of its own, so that its mounts and processes end with it.
# The job is killed when standard input ends. That works through sudo too, and when buildswirl itself is killed.
slot=$1 job=$2
PATH=/usr/sbin:/usr/bin:/sbin:/bin
trap '' INT TERM HUP PIPE
umask 022
exec 3<&0 </dev/null

# A pipe that the unprivileged build user may open again as /dev/stdout.
mkfifo -m 666 "$slot/output" || exit
cat "$slot/output" 3<&- &
relay=$!

setpriv --pdeathsig KILL unshare --mount --pid --uts --ipc --fork --kill-child --mount-proc \
	env -i --default-signal PATH="$PATH" sh "${0%/*}/enter.sh" "$slot" "$job" >"$slot/output" 2>&1 3<&- &
worker=$!
{
	read -r _ <&3
	kill -KILL $worker
} >/dev/null 2>&1 &
watcher=$!

wait $worker 2>/dev/null
status=$?
kill -KILL $watcher 2>/dev/null
wait $relay

cd "$slot" || exit
if [ $status = 0 ] && [ -e keep ]; then
	rm -rf --one-file-system output overlay-work scratch
	du -sk rootfs | cut -f1 >kibibytes
	# A volatile overlay wrote nothing for certain.
	sync --file-system rootfs || status=1
else
	rm -rf --one-file-system output overlay-work rootfs scratch
fi
exit $status

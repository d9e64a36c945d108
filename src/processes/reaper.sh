#!/bin/sh
# Usage: reaper.sh now|watch PATTERN
# Kills the processes whose environment has an entry that matches PATTERN.
# With "watch", does so only if standard input ends without a line.
PATH=/usr/bin:/bin
if [ "$1" = watch ] && read -r _; then
	exit 0
fi

# A process may fork while we look, so look again until none is left.
for _ in 1 2 3 4 5 6 7 8 9 10; do
	found=$(grep -lsxz -e "$2" /proc/[0-9]*/environ)
	[ -n "$found" ] || break
	for file in $found; do
		pid=${file#/proc/}
		kill -KILL "${pid%/environ}" 2>/dev/null
	done
done

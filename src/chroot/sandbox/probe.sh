#!/bin/sh
# Usage: probe.sh EMPTY_DIRECTORY userns|root
# Prints the options with which overlayfs works on this file system, or nothing if it does not.
set -eu
cd "$1"
trap 'rm -rf lower upper work merged' EXIT
needed=rw
[ "$2" = root ] || needed=userxattr

# "volatile" skips every sync, and came with Linux 5.10.
for options in "$needed,volatile" "$needed"; do
	rm -rf lower upper work merged
	mkdir -p lower/directory/inner upper work merged
	mount -t overlay -o "lowerdir=lower,upperdir=upper,workdir=work,$options" overlay merged || continue
	# Some file systems mount, yet cannot record that a directory was replaced.
	works=no
	rm -r merged/directory && mkdir merged/directory && [ ! -e merged/directory/inner ] && works=yes
	umount merged
	if [ $works = yes ]; then
		echo "$options"
		break
	fi
done

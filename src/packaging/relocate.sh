#!/bin/sh
# Usage: relocate.sh STAGING_DIRECTORY
# Moves what upstream installed in places that Debian packages do not use.
set -eu
[ -d "$1" ] || exit 0
cd "$1"

move() {
	[ -d "$1" ] && [ ! -L "$1" ] && [ -n "$(find "$1" ! -type d -print -quit)" ] || return 0
	mkdir -p "$2"
	cp -al --remove-destination "$1/." "$2/"
	rm -r "$1"
}

move usr/local/etc etc
move usr/local usr
move usr/man usr/share/man
move usr/info usr/share/info
# Every package would claim this index; install-info keeps it.
rm -f usr/share/info/dir

find . -lname '/usr/local/*' | while IFS='' read -r link; do
	target=$(readlink "$link")
	[ ! -e "./usr${target#/usr/local}" ] || ln -sfn "/usr${target#/usr/local}" "$link"
done

#!/bin/sh
# Usage: apt-source.sh CONTENTS LIST OLD_LIST KEYRING
# Makes LIST and KEYRING copies of CONTENTS/list and CONTENTS/key, removing each that has no counterpart.
set -eu
umask 022

put() {
	[ -f "$1" ] || return 0
	# apt passes over names that end in a tilde without a word.
	install -D -m 644 "$1" "$2~"
	mv "$2~" "$2"
}

put "$1/key" "$4"
put "$1/list" "$2"
rm -f "$3"
[ -f "$1/list" ] || rm -f "$2"
[ -f "$1/key" ] || rm -f "$4"

#!/bin/sh
# Usage: replace-files.sh [CONTENT MODE DESTINATION]...
# Puts each file in place with one rename. A MODE of "remove" removes the destination instead.
set -eu
umask 022
while [ $# -gt 0 ]; do
	if [ "$2" = remove ]; then
		rm -f "$3"
	else
		# apt passes over names that end in a tilde without a word.
		install -D -m "$2" "$1" "$3~"
		mv "$3~" "$3"
	fi
	shift 3
done

#!/bin/bash
# Usage: place.sh SOURCE_DIRECTORY STAGING_DIRECTORY
# Carries out the steps on standard input: each is a verb, a source and a destination, closed by NULs.
set -eu
while IFS='' read -rd '' verb && IFS='' read -rd '' from && IFS='' read -rd '' to; do
	to=$2/$to
	[ -d "${to%/*}" ] || mkdir -p "${to%/*}"
	case $verb in
	program) install -m 755 "$1/$from" "$to" ;;
	data) install -m 644 "$1/$from" "$to" ;;
	script) install -m 755 "$from" "$to" ;;
	text) install -m 644 "$from" "$to" ;;
	link) ln -sfn "$from" "$to" ;;
	executable) chmod 755 "$to" ;;
	tree)
		cp -alT "$1/$from" "$to"
		[ -L "$to" ] || chmod -R u=rwX,go=rX "$to"
		;;
	esac
done

#!/bin/sh
# Usage: repack.sh DIRECTORY STAGING PACKAGE
# Stages a vendor's files, with their owners and modes, and its maintainer scripts. Runs under fakeroot.
set -eu
mkdir -p "$2/DEBIAN"
tar --extract --same-permissions --same-owner --file "$1"/data.tar* -C "$2"
chmod 755 "$2"
[ -e "$2/usr/share/doc/$3/copyright" ] || [ -L "$2/usr/share/doc/$3" ] || install -D -m 644 debian/copyright "$2/usr/share/doc/$3/copyright"

# The swirl's own debian/ has the last word.
for name in preinst postinst prerm postrm config conffiles triggers templates shlibs symbols; do
	case $name in
	pre* | post* | config) mode=755 ;;
	*) mode=644 ;;
	esac
	for file in "$1/DEBIAN/$name" "debian/$name" "debian/$3.$name"; do
		[ ! -f "$file" ] || install -m $mode "$file" "$2/DEBIAN/$name"
	done
done

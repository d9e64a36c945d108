#!/bin/sh
# Runs a hand-written configure. Such scripts reject options that they do not know,
# so each standard option is passed only if the script mentions it.
set -eu
chmod +x configure
for option in "libdir=/usr/lib/$DEB_HOST_MULTIARCH" localstatedir=/var sysconfdir=/etc mandir=/usr/share/man; do
	if grep -qF -e "--${option%%=*}" configure; then
		set -- "--$option" "$@"
	fi
done
# A short script may leave its options to another.
if grep -q prefix configure || ! grep -q PREFIX configure; then
	set -- --prefix=/usr "$@"
fi
set -x
PREFIX=/usr exec ./configure "$@"

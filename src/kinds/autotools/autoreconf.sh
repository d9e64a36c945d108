#!/bin/sh
# Usage: autoreconf.sh DIRECTORY
# Regenerates configure, so that patches to configure.ac count. Where that fails, uses the one that upstream shipped.
set -eu
shipped=$(find "$1" -maxdepth 1 -name configure)
[ "$1" = . ] || [ -e debian/autoreconf ] || echo "$1" >debian/autoreconf
dh_autoreconf && exit 0

if [ -z "$shipped" ]; then
	cd "$1"
	for script in autogen.sh bootstrap bootstrap.sh; do
		[ -f "$script" ] || continue
		chmod +x "$script"
		NOCONFIGURE=1 "./$script"
		exit
	done
	exit 1
fi

echo "swirlbuild: warning: autoreconf failed; going on with the configure that upstream shipped" >&2
find . -mindepth 1 -maxdepth 1 ! -name debian -exec rm -rf {} +
tar --extract --strip-components=1 --anchored --no-wildcards-match-slash --exclude='*/debian' --file ../*.tar.gz
dh_update_autotools_config

# shellcheck shell=sh
# Fetches the package lists, keeps them as a directory of their own, and notes whether the base has updates.
open_root
share_downloaded_packages
cp "$SLOT/sources.list" "$ROOT/etc/apt/sources.list"
mkdir -p "$ROOT/var/lib/apt/lists/partial"
in_root apt-get -q --error-on=any -o Acquire::Retries=1 -o Acquire::http::Timeout=15 update
in_root apt-get --simulate dist-upgrade >"$SLOT/simulation"
(flock 9 && in_root apt-get -qq autoclean) 9<"$DEBS"

mkdir -p "$SLOT/overlay-work/lists/etc/apt" "$SLOT/overlay-work/lists/var/lib/apt"
cp "$SLOT/sources.list" "$SLOT/overlay-work/lists/etc/apt"
cp -aL "$ROOT/var/lib/apt/lists" "$SLOT/overlay-work/lists/var/lib/apt"
umount --lazy "$ROOT"
rm -rf --one-file-system "$SLOT/rootfs"
mv "$SLOT/overlay-work/lists" "$SLOT/rootfs"
find "$SLOT/rootfs" -type f -print0 | sort -z | xargs -0 cat | sha256sum >"$SLOT/digest"
: >"$SLOT/keep"

# shellcheck shell=sh
# Fetches the package lists, keeps them as a directory of their own, and notes whether the base has updates.
open_root
mkdir -p "$ROOT/var/lib/apt/lists/partial"
update() {
	in_root apt-get -q --error-on=any -o Acquire::Retries=1 -o Acquire::http::Timeout=15 update
}
without_backports() {
	[ -z "$HAS_BACKPORTS" ] || sed -i '$d' "$ROOT/etc/apt/sources.list"
}

# The last source is backports, which a mirror may lack. Their lists count only in a job that names them again.
if ! update; then
	[ -n "$HAS_BACKPORTS" ]
	without_backports
	HAS_BACKPORTS=
	update
fi
mkdir -p "$DEBS/partial" "$ROOT/var/cache/apt/archives"
mount --bind "$DEBS" "$ROOT/var/cache/apt/archives"
in_root apt-get -qq -o Debug::NoLocking=true autoclean
umount "$ROOT/var/cache/apt/archives"
without_backports

in_root apt-get --simulate dist-upgrade >"$SLOT/simulation"
# shellcheck disable=SC2016
in_root dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p' >"$SLOT/installed"
# shellcheck disable=SC2046
list_downloads --reinstall install $(cat "$SLOT/installed") >"$SLOT/offered"

mkdir -p "$SLOT/overlay-work/lists/var/lib/apt"
cp -aL "$ROOT/var/lib/apt/lists" "$SLOT/overlay-work/lists/var/lib/apt"
umount --lazy "$ROOT"
rm -rf --one-file-system "$SLOT/rootfs"
mv "$SLOT/overlay-work/lists" "$SLOT/rootfs"
(cd "$SLOT/rootfs" && find . -type f -print0 | sort -z | xargs -0 sha256sum) | sha256sum >"$SLOT/digest"
: >"$SLOT/keep"

# shellcheck shell=sh
# Has a kind's fetch.sh collect a source's dependencies, as the build user, and packs them as $SLOT/dependencies.tar.
open_root
add_build_user
mkdir -p "$ROOT/build/out/locks"
cp -a "$SOURCE_DIRECTORY" "$ROOT/build/source"
cp -r "$KIND_DIRECTORY" "$ROOT/build/kind"
chown -hR 1234:1234 "$ROOT/build"

as_builder() {
	env -u SOURCE_DIRECTORY -u KIND_DIRECTORY -u REPOSITORY -u ARCH -u ROOT \
		HOME=/var/lib/pbuilder PATH="${TOOL_PATH:+$TOOL_PATH:}$PATH" OUT=/build/out DEBIAN=/build/source/debian \
		setsid --wait setarch "$PERSONALITY" setpriv --no-new-privs chroot --userspec=1234:1234 "$ROOT" \
		env -C "/build/source/$SOURCE_SUBDIR" "$@"
}

as_builder sh /build/kind/fetch.sh
for name in $LOCK_FILES; do
	# shellcheck disable=SC2016
	as_builder sh -c '[ ! -f "$1" ] || cp "$1" "$OUT/locks"' sh "$name"
done
# Checksum files cover the result, so its format must never change. It is not compressed, because compressors do change.
as_builder env LC_ALL=C tar --create --format=gnu --sort=name --mtime=@946684800 --owner=0 --group=0 --numeric-owner \
	--mode=u=rwX,go=rX,a-s --hard-dereference -C /build/out . >"$SLOT/dependencies.tar"

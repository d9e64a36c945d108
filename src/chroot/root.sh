# shellcheck shell=sh
# Puts a root together at $ROOT from the directories in $LOWER, top first. All changes go to $SLOT/rootfs.

LOCAL_REPOSITORY=/srv/swirlbuild
# What open_root adds for one run only, and the lists, which have a directory of their own in every stack.
APT_FILES="etc/apt/apt.conf.d/90swirlbuild etc/apt/swirlbuild-ca.crt etc/apt/sources.list
	etc/apt/sources.list.d/local.list var/lib/apt/lists var/cache/apt/pkgcache.bin var/cache/apt/srcpkgcache.bin"

open_root() {
	mkdir "$SLOT/rootfs"
	if [ -n "$OVERLAY_OPTIONS" ]; then
		mkdir "$SLOT/overlay-work"
		mount -t overlay overlay "$ROOT" \
			-o "lowerdir=$LOWER,upperdir=$SLOT_IN_STORE/rootfs,workdir=$SLOT_IN_STORE/overlay-work,$OVERLAY_OPTIONS"
	else
		for layer in $(echo "$LOWER" | tr : '\n' | tac); do
			cp -a --reflink=auto "$layer/." "$SLOT/rootfs"
		done
		mount --bind "$SLOT/rootfs" "$ROOT"
	fi
	mount_system_directories
	configure_network
}

mount_system_directories() {
	mount -t tmpfs -o mode=755 dev "$ROOT/dev"
	mkdir -m 1777 "$ROOT/dev/shm" "$ROOT/dev/pts"
	for node in null zero full random urandom tty; do
		: >"$ROOT/dev/$node"
		mount --bind "/dev/$node" "$ROOT/dev/$node"
	done
	mount -t devpts -o newinstance,gid=5,mode=620,ptmxmode=666 devpts "$ROOT/dev/pts"
	ln -s pts/ptmx /proc/self/fd "$ROOT/dev"
	ln -s fd/0 "$ROOT/dev/stdin"
	ln -s fd/1 "$ROOT/dev/stdout"
	ln -s fd/2 "$ROOT/dev/stderr"
	mount -t proc proc "$ROOT/proc"
	mount --rbind /sys "$ROOT/sys"
}

configure_network() {
	rm -f "$ROOT/etc/resolv.conf"
	cp -L /etc/resolv.conf /etc/hosts "$ROOT/etc" 2>/dev/null || :
	cp "$SLOT/apt.conf" "$ROOT/etc/apt/apt.conf.d/90swirlbuild"
	if [ -f /etc/ssl/certs/ca-certificates.crt ]; then
		cp /etc/ssl/certs/ca-certificates.crt "$ROOT/etc/apt/swirlbuild-ca.crt"
		echo 'Acquire::https::CaInfo "/etc/apt/swirlbuild-ca.crt";' >>"$ROOT/etc/apt/apt.conf.d/90swirlbuild"
	fi
	# Mirrors, lists of mirrors and keys that apt's sources name by path.
	while IFS='' read -r path; do
		[ ! -e "$path" ] || share_read_only "$path" "$path"
	done <"$SLOT/apt-paths"
}

share_read_only() {
	if [ -d "$1" ]; then
		mkdir -p "$ROOT$2"
	else
		mkdir -p "$ROOT${2%/*}"
		touch "$ROOT$2"
	fi
	mount --bind "$1" "$ROOT$2"
	mount -o remount,bind,ro "$ROOT$2"
}

# The index is the copy that the layer was chosen by, and apt needs no update to know it.
share_repository() {
	share_read_only "$REPOSITORY" $LOCAL_REPOSITORY
	echo "deb [trusted=yes] file:$LOCAL_REPOSITORY ./" >"$ROOT/etc/apt/sources.list.d/local.list"
	cp "$SLOT/Packages" "$ROOT/var/lib/apt/lists/_srv_swirlbuild_._Packages"
}

share_downloaded_packages() {
	mkdir -p "$DEBS/partial" "$ROOT/var/cache/apt/archives"
	mount --bind "$DEBS" "$ROOT/var/cache/apt/archives"
}

in_root() {
	env HOME=/root setarch "$PERSONALITY" chroot "$ROOT" "$@"
}

# Downloads take turns, as every root of a release shares the directory. Installing needs no lock.
apt_install() {
	missing=$(in_root apt-get -qq -y --print-uris "$@" | sed -n "/^'file:/d; s/^'[^ ]* \([^ ]*\) .*/\1/p")
	if [ -n "$missing" ] && [ -n "$OFFLINE" ]; then
		echo "Unable to fetch while offline: $missing" >&2
		return 1
	fi
	[ -z "$missing" ] || (flock 9 && in_root apt-get -q -y --download-only "$@") 9<"$DEBS"
	in_root apt-get -q -y -o Debug::NoLocking=true "$@"
}

# Has the supervisor keep $SLOT/rootfs, as a layer or a base.
keep_root() {
	umount --lazy "$ROOT"
	for path in $APT_FILES; do
		rm -rf "${SLOT:?}/rootfs/$path"
	done
	: >"$SLOT/keep"
}

# shellcheck shell=sh
# Puts a root together at $ROOT from the directories in $LOWER, top first. All changes go to $SLOT/rootfs.

LOCAL_REPOSITORY=/srv/swirlbuild
# What open_root adds for one run only, and the lists, which have a directory of their own in every stack.
APT_FILES="etc/apt/apt.conf.d/90swirlbuild $APT_SETUP etc/apt/sources.list etc/apt/preferences.d/swirlbuild
	etc/apt/sources.list.d/local.list var/lib/apt/lists var/cache/apt/pkgcache.bin var/cache/apt/srcpkgcache.bin"

mount_overlay() {
	mkdir "$SLOT/overlay-work"
	mount -t overlay overlay "$ROOT" \
		-o "lowerdir=$1,upperdir=$SLOT_IN_STORE/rootfs,workdir=$SLOT_IN_STORE/overlay-work,$2"
}

# For a root that is all in $SLOT/rootfs. An overlay has mount options of its own, so its programs run in any case.
mount_whole_root() {
	if [ -n "$SLOT_RUNS_PROGRAMS" ]; then
		mount --bind "$SLOT/rootfs" "$ROOT"
	else
		mkdir -p "$SLOT/scratch/nothing"
		mount_overlay "$SLOT_IN_STORE/scratch/nothing" userxattr
	fi
}

open_root() {
	mkdir "$SLOT/rootfs"
	if [ -n "$OVERLAY_OPTIONS" ]; then
		mount_overlay "$LOWER" "$OVERLAY_OPTIONS"
	else
		for layer in $(echo "$LOWER" | tr : '\n' | tac); do
			cp -a --reflink=auto "$layer/." "$SLOT/rootfs"
		done
		mount_whole_root
	fi
	mount_system_directories
	# A job may have more to mount before the host's files go on top.
	"${1:-:}"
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
	# Its auth.conf is for root alone.
	cp -a "$SLOT/apt" "$ROOT$APT_SETUP"
	cp "$SLOT/apt/apt.conf" "$ROOT/etc/apt/apt.conf.d/90swirlbuild"
	cp "$SLOT/apt/sources.list" "$ROOT/etc/apt/sources.list"
	[ ! -e "$SLOT/preferences" ] || cp "$SLOT/preferences" "$ROOT/etc/apt/preferences.d/swirlbuild"
	# Mirrors and lists of mirrors that apt's sources name by path.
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

# Upstream's code runs as this user, who gets the files in $SLOT/home and trusts the certificates that the host does.
add_build_user() {
	# pbuilder would start some twenty programs to write these lines.
	echo 'pbuilder:x:1234:1234:,,,:/var/lib/pbuilder:/bin/sh' >>"$ROOT/etc/passwd"
	echo 'pbuilder:x:1234:' >>"$ROOT/etc/group"
	[ ! -e "$ROOT/etc/shadow" ] || echo 'pbuilder:!:::::::' >>"$ROOT/etc/shadow"
	[ ! -e "$ROOT/etc/gshadow" ] || echo 'pbuilder:!::' >>"$ROOT/etc/gshadow"
	install -d -o 1234 -g 1234 "$ROOT/var/lib/pbuilder"
	if [ -d "$SLOT/home" ]; then
		cp -r "$SLOT/home/." "$ROOT/var/lib/pbuilder"
		chown -R 1234:1234 "$ROOT/var/lib/pbuilder"
	fi
	bundle=/etc/ssl/certs/ca-certificates.crt
	if [ -f "$ROOT$bundle" ] && [ -f $bundle ]; then
		cp $bundle "$ROOT$bundle"
		export NODE_EXTRA_CA_CERTS=$bundle PIP_CERT=$bundle
	fi
}

in_root() {
	env HOME=/root setarch "$PERSONALITY" chroot "$ROOT" "$@"
}

# Prints a line for each file that an apt-get command needs: 'URI' NAME SIZE SHA256:HASH
list_downloads() {
	in_root apt-get -qq -y -o Acquire::ForceHash=SHA256 --print-uris "$@"
}

# All roots of a release share the downloads in $DEBS. apt would take a file there by its name and size alone, though
# a source may replace a package and keep both. So each job gets links to the files whose hash is right.
apt_install() {
	archives=$SLOT_IN_STORE/scratch/archives
	mkdir -p "$DEBS" "$archives/partial" "$ROOT/var/cache/apt/archives"
	mount --bind "$archives" "$ROOT/var/cache/apt/archives"
	list_downloads "$@" | sed -nE "/^'file:/d; s/^'.*' (\S+) [0-9]+ (SHA256:)?(\S*)$/\3  \1/p" >"$SLOT/wanted"
	cut -d' ' -f3 "$SLOT/wanted" | sed "s#^#$DEBS/#" | xargs -r ln -f -t "$archives" 2>/dev/null || :
	env -C "$archives" sha256sum --check "$SLOT/wanted" 2>/dev/null | sed -n 's/: OK$//p' >"$SLOT/whole"
	missing=$(cut -d' ' -f3 "$SLOT/wanted" | grep -vxFf "$SLOT/whole" || :)
	if [ -n "$missing" ]; then
		echo "$missing" | (cd "$archives" && xargs rm -f)
		if [ -n "$OFFLINE" ] && list_downloads "$@" | grep -qvE "^'(file|copy):"; then
			echo "Unable to fetch while offline: $missing" >&2
			return 1
		fi
		in_root apt-get -q -y --download-only "$@"
		echo "$missing" | sed "s#^#$archives/#" | xargs ln -f -t "$DEBS" 2>/dev/null || :
	fi
	in_root apt-get -q -y "$@"
	umount "$ROOT/var/cache/apt/archives"
}

# Has the supervisor keep $SLOT/rootfs, as a layer or a base.
keep_root() {
	umount --lazy "$ROOT"
	for path in $APT_FILES; do
		rm -rf "${SLOT:?}/rootfs/$path"
	done
	: >"$SLOT/keep"
}

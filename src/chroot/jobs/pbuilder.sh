# shellcheck shell=sh
# Builds a source package with pbuilder, in a root that is ready.

# A build makes and removes files by the thousand, which is quicker beside the overlay than through it.
mount_scratch() {
	[ -n "$SLOT_RUNS_PROGRAMS" ] || return 0
	mkdir -p "$SLOT/scratch/build" "$SLOT/scratch/tmp" "$ROOT/build"
	chmod 1777 "$SLOT/scratch/tmp"
	mount --bind "$SLOT/scratch/build" "$ROOT/build"
	mount --bind "$SLOT/scratch/tmp" "$ROOT/tmp"
}

open_root mount_scratch
share_repository
mkdir "$STAGE/source"
mount --bind "$SOURCE_DIRECTORY" "$STAGE/source"

add_build_user

# Our programs in the root, what buildswirl gives them, and a place for what they leave.
addons=$ROOT/etc/perl/Debian/Debhelper/Sequence exchange=$ROOT/var/cache/swirlbuild
mkdir -p "$addons" "$exchange/work"
cp -r "$SCRIPTS/tools" "$ROOT/usr/lib/swirlbuild"
cp "$SLOT/swirlbuild.pm" "$SCRIPTS/tools/compiled.pm" "$addons"
chmod -R a+rX "$SLOT/given" "$addons"
install -d -o 1234 "$SLOT/scratch/work"
share_read_only "$SLOT/given" /var/cache/swirlbuild/given
mount --bind "$SLOT/scratch/work" "$exchange/work"

# The install step makes the directory in there that tells of a running systemd.
install -d -o 1234 "$ROOT/run/systemd"
for path in $STAND_INS; do
	[ ! -e "$ROOT$path" ] || mv "$ROOT$path" "$ROOT$path.swirlbuild"
	cp "$SCRIPTS/by-full-path.sh" "$ROOT$path"
done

if [ -n "$CCACHE_STORE" ]; then
	install -d -o 1234 -g 1234 "$CCACHE_STORE" "$ROOT/var/cache/ccache"
	mount --bind "$CCACHE_STORE" "$ROOT/var/cache/ccache"
	# ccache would read its settings from that directory, where an earlier build could have named any compiler.
	export CCACHE_DIR=/var/cache/ccache CCACHE_MAXSIZE=2G CCACHE_CONFIGPATH=/etc/ccache.conf
	# Neither Go nor Cargo notices that a system library has changed, so their caches are for one root each.
	if set -- "$ROOT"/usr/lib/go-*/bin && [ -d "$1" ]; then
		export GOCACHE="$CCACHE_DIR/go-$ROOT_KEY"
		touch -ch "$ROOT$GOCACHE"
		find "$CCACHE_STORE" -maxdepth 1 -name 'go-*' -mmin +720 -exec rm -rf {} +
		[ "$(du -sm "$ROOT$GOCACHE" 2>/dev/null | cut -f1 | grep . || echo 0)" -le 2048 ] || rm -rf "${ROOT:?}$GOCACHE"
	fi
	export SWIRL_CARGO_CACHE="$CCACHE_DIR/cargo-$ROOT_KEY"
fi

# Where this fails, pbuilder would quietly build with the network.
[ "$NETWORK" = yes ] || unshare --net /usr/lib/pbuilder/pbuilder-unshare-wrapper true

# pbuilder takes neither the network nor the terminal from its hooks.
confinement="${OFFLINE:+unshare --net} ${UNATTENDED:+setsid --wait}"
# The build inherits the environment, and has no business knowing where the user's files are.
unset ROOT_KEY STAND_INS REPOSITORY SOURCE_DIRECTORY UNATTENDED APT_SETUP
: >"$HOME/.pbuilderrc"
cd "$STAGE" || exit
# shellcheck disable=SC2086
PBUILDER_SYSCONFDIR=$SCRIPTS $confinement setarch "$PERSONALITY" pbuilder build --no-targz --buildplace "$ROOT" \
	--internal-chrootexec "$SCRIPTS/chroot-exec.sh" "$STAGE"/source/*.dsc

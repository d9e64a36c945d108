# shellcheck shell=sh
# Builds a source package with pbuilder, in a root that is ready.
open_root
share_repository
mkdir "$STAGE/source"
mount --bind "$SOURCE_DIRECTORY" "$STAGE/source"

# pbuilder would start some twenty programs to write these lines.
echo 'pbuilder:x:1234:1234:,,,:/var/lib/pbuilder:/bin/sh' >>"$ROOT/etc/passwd"
echo 'pbuilder:x:1234:' >>"$ROOT/etc/group"
[ ! -e "$ROOT/etc/shadow" ] || echo 'pbuilder:!:::::::' >>"$ROOT/etc/shadow"
[ ! -e "$ROOT/etc/gshadow" ] || echo 'pbuilder:!::' >>"$ROOT/etc/gshadow"
install -d -o 1234 -g 1234 "$ROOT/var/lib/pbuilder"

# A build makes and removes files by the thousand, which is quicker beside the overlay than through it.
mkdir -p "$SLOT/scratch/build" "$SLOT/scratch/tmp" "$ROOT/build"
chmod 1777 "$SLOT/scratch/tmp"
mount --bind "$SLOT/scratch/build" "$ROOT/build"
mount --bind "$SLOT/scratch/tmp" "$ROOT/tmp"

if [ -n "$CCACHE_STORE" ]; then
	install -d -o 1234 -g 1234 "$CCACHE_STORE" "$ROOT/var/cache/ccache"
	mount --bind "$CCACHE_STORE" "$ROOT/var/cache/ccache"
	export CCACHE_DIR=/var/cache/ccache CCACHE_MAXSIZE=2G
fi

# Where this fails, pbuilder would quietly build with the network.
[ "$NETWORK" = yes ] || unshare --net /usr/lib/pbuilder/pbuilder-unshare-wrapper true

# The build inherits the environment, and has no business knowing where the user's files are.
unset REPOSITORY SOURCE_DIRECTORY
: >"$HOME/.pbuilderrc"
cd "$STAGE" || exit
PBUILDER_SYSCONFDIR=$SCRIPTS setarch "$PERSONALITY" pbuilder build --no-targz --buildplace "$ROOT" \
	--internal-chrootexec "$SCRIPTS/chroot-exec.sh" "$STAGE"/source/*.dsc

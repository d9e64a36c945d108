# shellcheck shell=sh
# Builds a source package with pbuilder, in a root that is ready.
open_root
share_repository
mkdir "$STAGE/source"
mount --bind "$SOURCE_DIRECTORY" "$STAGE/source"
install -d -o 1234 -g 1234 "$ROOT/var/lib/pbuilder"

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

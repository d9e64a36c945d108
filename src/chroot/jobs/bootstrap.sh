# shellcheck shell=sh
# Makes a base from nothing.
# mmdebstrap runs apt from outside the new root.
sed -i "s#$APT_SETUP/#$SLOT/apt/#g" "$SLOT/apt/apt.conf" "$SLOT/apt/sources.list"
mkdir "$SLOT/rootfs"
mount_whole_root

# No variant has apt on Ubuntu, where its priority is lower.
# mmdebstrap runs the hooks through a shell, with the new root as $1. ccache may be set up before there is a cc.
# shellcheck disable=SC2016
setarch "$PERSONALITY" mmdebstrap --verbose --mode=root --variant="$VARIANT" --architectures="$ARCH" \
	--include="apt${INCLUDE:+,$INCLUDE}" --skip=check/qemu \
	--aptopt="$SLOT/apt/apt.conf" --aptopt='APT::Sandbox::User "root"' --dpkgopt=force-unsafe-io \
	--essential-hook='echo man-db man-db/auto-update boolean false | chroot "$1" debconf-set-selections' \
	--customize-hook='[ ! -e "$1/usr/bin/ccache" ] || chroot "$1" update-ccache-symlinks' \
	"$SUITE" "$ROOT" - <"$SLOT/apt/sources.list"
umount --lazy "$ROOT"

cd "$SLOT/rootfs" || exit
rm -rf etc/apt/apt.conf.d/99mmdebstrap etc/apt/sources.list etc/apt/sources.list.d/* var/lib/apt/lists
echo localhost >etc/hostname
# No package may start a daemon.
printf '#!/bin/sh\nexit 101\n' >usr/sbin/policy-rc.d
chmod 755 usr/sbin/policy-rc.d
: >"$SLOT/keep"

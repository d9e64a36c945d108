#!/bin/sh
# Runs the tests, after installing whatever they need. Arguments go to vitest.
set -eu
cd "$(dirname "$0")/.."
sh scripts/bootstrap.sh
# The tests start their own sshd on loopback. This file keeps a newly installed system one from starting.
if [ ! -e /usr/sbin/sshd ]; then
	$([ "$(id -u)" = 0 ] || echo sudo) install -D -m 644 /dev/null /etc/ssh/sshd_not_to_be_run
fi
sh scripts/install-tools.sh apt-utils arch-test curl dpkg-dev gcc git gpg gpg-agent iproute2 libarchive-tools libc6-dev libxml2-utils lintian \
	man-db mmdebstrap openssh-server openssl parallel patch pbuilder procps rsync squashfs-tools sudo tmux uidmap xz-utils zsh fish
export SWIRLBUILD_PREFER_MIRRORS=1
exec npx vitest run "$@"

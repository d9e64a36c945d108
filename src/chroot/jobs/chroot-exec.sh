#!/bin/sh
# What pbuilder runs in place of chroot(8).
root=${0%/scripts/*}/root

case "$*" in
"apt-get -q -y install fakeroot") exit 0 ;; # The base has it, and asking apt takes a second.
"env "*start-stop-daemon*) ;;
/tmp/hooks/*)
	HOME=/root chroot "$root" "$@" && exit
	echo "$? ${1##*/}" >"${0%/scripts/*}/slot/failed-hook"
	exit 1
	;;
*) HOME=/root exec chroot "$root" "$@" ;;
esac

# What is left is upstream's code, run as the build user: with no terminal, and no way to gain privileges.
shift
env --default-signal setsid --wait setpriv --no-new-privs chroot "$root" env LANG=C.UTF-8 LC_ALL=C.UTF-8 "$@"
status=$?

# pbuilder next acts on the results as root, from outside the chroot. So no process of the build may be left to
# change them, and no link or path in them may lead elsewhere. In this namespace, -1 reaches only the build.
setpriv --reuid=1234 --regid=1234 --clear-groups sh -c 'kill -KILL -1' 2>/dev/null
find "$root/build" -mindepth 1 -maxdepth 1 ! -type f ! -type d -delete
find "$root/build" -maxdepth 1 -type f -name '*.changes' -exec sed -i -E '\#^ \s*(\S+\s+){4}\S*/#d' {} +
exit $status

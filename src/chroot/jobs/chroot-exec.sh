#!/bin/sh
# What pbuilder runs in place of chroot(8).
stage=${0%/scripts/*}
root=$stage/root slot=$stage/slot
work=$slot/scratch/work

case "$*" in
"apt-get -q -y install fakeroot") exit 0 ;; # The base has it, and asking apt takes a second.
"dpkg-query -W --showformat=\${Version} dpkg-dev") echo 1.21 && exit ;; # pbuilder only rules out those before 1.19.
"env "*start-stop-daemon*) ;;
/tmp/hooks/*)
	HOME=/root chroot "$root" "$@" && exit
	echo "$? ${1##*/}" >"$slot/failed-hook"
	exit 1
	;;
*) HOME=/root exec chroot "$root" "$@" ;;
esac

# What is left is upstream's code, run as the build user: with no terminal, and no way to gain privileges.
shift
IFS='' read -r line
as_build_user() {
	# shellcheck disable=SC2086
	printf '%s\n' "$line" | env --default-signal -u PBCURRENTCOMMANDLINEPARAMS setsid --wait setpriv --no-new-privs $watcher \
		chroot "$root" env LANG=C.UTF-8 LC_ALL=C.UTF-8 "$@"
}
watcher=
case $line in
*dpkg-buildpackage*) [ ! -e "$slot/watch-network" ] || watcher="perl $stage/scripts/watch-network.pl $work/network-used" ;;
*)
	as_build_user "$@"
	exit
	;;
esac
as_build_user "$@"
status=$?

if [ $status != 0 ] && [ -d "$work/concealed" ]; then
	line="${line%% && *} && /usr/lib/swirlbuild/compile.sh reveal" watcher=
	as_build_user "$@"
fi

# pbuilder next acts on the results as root, from outside the chroot. So no process of the build may be left to
# change them, and no link or path in them may lead elsewhere. In this namespace, -1 reaches only the build.
setpriv --reuid=1234 --regid=1234 --clear-groups sh -c 'kill -KILL -1' 2>/dev/null
find "$root/build" -mindepth 1 -maxdepth 1 ! -type f ! -type d -delete
find "$root/build" -maxdepth 1 -type f -name '*.changes' -exec sed -i -E '\#^ \s*(\S+\s+){4}\S*/#d' {} +
[ ! -e "$work/verdict" ] || find "$work" -maxdepth 1 -type f \( -name tree.tar -o -name verdict \) \
	-exec sh -c 'chown --reference="$0" "$@" && chmod 644 "$@" && mv -t "$0" "$@"' "$slot" {} +
exit $status

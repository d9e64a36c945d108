#!/bin/sh
# Usage: compile.sh begin|end|reveal
# Brackets the compile, as the build user. In between, the files that only concern packaging are out of sight, so that a
# tree kept at the end is the same whatever they hold. If buildswirl gave such a tree, it takes the compile's place.
set -eu
given=/var/cache/swirlbuild/given work=/var/cache/swirlbuild/work
# Beside /build, the places where a compile can write.
elsewhere='var/lib/pbuilder tmp var/tmp dev/shm'
# fakeroot would make every file look like root's.
unset LD_PRELOAD

conceal() {
	mkdir $work/concealed
	xargs -0 -r -a $given/concealed mv -t $work/concealed
	[ ! -d $given/debian ] || cp -r $given/debian/. debian
}

reveal() {
	[ -d $work/concealed ] || return 0
	[ ! -e $work/concealed/settings ] || mv $work/concealed/settings debian/swirlbuild-checks
	find $work/concealed -mindepth 1 -maxdepth 1 -exec mv -f -t debian {} +
	rmdir $work/concealed
}

# Such as the compiler's flags, which on some releases hold the version. A relay for a proxy has a new port each time.
describe_environment() {
	env | grep -viE '^(\w*proxy|SWIRLBUILD_FAILURE_SHELL)=' | sort | sha256sum >$work/environment
}

unpack() {
	incoming=/build/.incoming
	mkdir $incoming
	# That file comes last, so it also shows that the tree is whole.
	if ! tar --extract --preserve-permissions --file $given/tree.tar -C $incoming || ! cmp -s $work/environment $incoming$work/environment; then
		chmod -R u+rwX $incoming && rm -rf $incoming
		return 1
	fi
}

# dpkg-buildpackage stands in the source directory, so that itself has to stay.
swap_in() {
	find . "$HOME" -mindepth 1 -delete
	find "$incoming$PWD" -mindepth 1 -maxdepth 1 -exec mv -t . {} +
	rmdir "$incoming$PWD"
	for place in build $elsewhere; do
		[ ! -d "$incoming/$place" ] || find "$incoming/$place" -mindepth 1 -maxdepth 1 -exec mv -t "/$place" {} +
	done
	rm -rf "$incoming"
	[ ! -e debian/swirlbuild-told ] || cat debian/swirlbuild-told
}

# Prints why the tree is not to be kept, if it is not.
keep() {
	[ ! -e $work/network-used ] || { echo network && return; }
	# Orphans have the first process for a parent. fakeroot's own is no sign of anything.
	if find /proc -maxdepth 2 -name stat -path '/proc/[0-9]*' -user 1234 -exec grep -hE '\) [^Z] 1 ' {} + 2>/dev/null | grep -qv '(faked'; then
		echo process
		return
	fi
	cd /
	# shellcheck disable=SC2086
	find build $elsewhere -mindepth 1 -maxdepth 1 -user 1234 ! -path 'build/*.dsc' ! -path 'build/*.tar.gz' -print0 >$work/list
	kibibytes=$(du -skc --files0-from=$work/list | tail -n 1 | cut -f1)
	seconds=$(($(date +%s) - $(stat -c %Y $work/environment)))
	# Copying must cost next to nothing beside the compile.
	[ "$kibibytes" -le $(((16 + 12 * seconds) * 1024)) ] || { echo quick && return; }
	[ "$kibibytes" -le "$(cat $given/most-kibibytes)" ] || { echo size && return; }
	printf '%s\0' ${work#/}/environment >>$work/list
	tar --create --format=posix --sparse --file $work/partial --null --no-unquote --files-from $work/list || { rm -f $work/partial && return; }
	mv $work/partial $work/tree.tar
}

# dh puts options of its own first.
for step; do :; done
case $step in
begin)
	conceal
	[ -e $given/most-kibibytes ] || exit 0
	describe_environment
	if [ -e $given/tree.tar ] && unpack; then
		swap_in
		echo resumed >$work/verdict
	fi
	;;
end)
	# Only the first time: in the shell after a failure, the user may have changed anything.
	[ ! -d $work/concealed ] || [ ! -e $work/environment ] || [ -e $work/verdict ] || (keep) >$work/verdict || :
	reveal
	;;
reveal) reveal ;;
esac

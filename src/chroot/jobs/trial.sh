# shellcheck shell=sh disable=SC2086,SC2046
# Installs $PACKAGES as a user would (over $PREVIOUS, if set), runs the swirl's test, and purges them.
# The two lists are meant to be split into words.
open_root
share_repository
share_read_only "$SLOT/packages" /srv/candidates

step() {
	echo "$1" | tee "$SLOT/step"
}

list_files() {
	(cd "$ROOT" && find . -xdev -printf '/%P\n' | sort) >"$SLOT/$1"
}

# Dependencies go in first, so that what they leave behind is not blamed on the swirl.
install_dependencies() {
	in_root apt-get --simulate install "$@" >"$SLOT/simulation" || {
		cat "$SLOT/simulation"
		# Such as one that was built for an earlier Python. Nobody can upgrade from it in this release.
		[ "$*" != "$PREVIOUS" ] || { : >"$SLOT/obsolete" && exit 0; }
		exit 1
	}
	set -- $(sed -nE 's/^Inst (\S+) (\[\S+\] )?\((\S+).*/\1=\3/p' "$SLOT/simulation" | grep -vxF "$(printf '%s\n' "$@")" || :)
	[ $# = 0 ] || apt_install install "$@"
}

step "installing the dependencies"
install_dependencies $PACKAGES
[ -z "$PREVIOUS" ] || install_dependencies $PREVIOUS
list_files before

if [ -n "$PREVIOUS" ]; then
	step "installing $PREVIOUS"
	apt_install --allow-downgrades install $PREVIOUS
	step "upgrading from $PREVIOUS"
else
	step "installing $PACKAGES"
fi
apt_install -o Dpkg::Options::=--force-confold --allow-downgrades install $PACKAGES

if [ -f "$SLOT/test" ]; then
	step "the swirl's test"
	install -d -o nobody "$ROOT/tmp/test"
	install -m 755 "$SLOT/test" "$ROOT/tmp/swirl-test"
	# It runs upstream's programs, so like a build it gets no privilege and no terminal.
	setsid --wait setarch "$PERSONALITY" setpriv --no-new-privs chroot --userspec=65534:65534 "$ROOT" \
		env -i -C /tmp/test HOME=/tmp/test PATH=/usr/bin:/bin:/usr/games:/usr/sbin:/sbin LANG=C.UTF-8 /tmp/swirl-test
fi

step "purging"
in_root apt-get -q -y -o Debug::NoLocking=true purge $(printf '%s\n' $PACKAGES | cut -d= -f1)
list_files after
comm -13 "$SLOT/before" "$SLOT/after" >"$SLOT/leftovers"

# shellcheck shell=sh
# Installs the packages in $SLOT/packages, and starts each of their commands with no network, no privilege and no input.
# What each printed and its status go to $SLOT/starts/NUMBER, and those of the commands in $SLOT/called that are not there to $SLOT/absent.
open_root
share_repository
share_read_only "$SLOT/packages" /srv/candidates
set --
for package in "$SLOT"/packages/*.deb; do set -- "$@" "/srv/candidates/${package##*/}"; done
apt_install install "$@"

install -d -o nobody "$ROOT/tmp/test"
mkfifo "$SLOT/silence"
count=0
start() {
	count=$((count + 1))
	status=0
	# In a namespace of its own, nothing that it leaves running outlives it.
	# shellcheck disable=SC2016
	timeout -s KILL "$SECONDS_EACH" unshare --net --pid --fork --kill-child --mount-proc="$ROOT/proc" \
		setsid --wait setarch "$PERSONALITY" setpriv --no-new-privs \
		chroot --userspec=65534:65534 "$ROOT" env -i -C /tmp/test HOME=/tmp/test PATH=/usr/bin:/bin:/usr/games:/usr/sbin:/sbin LANG=C.UTF-8 TERM=dumb \
		sh -c '{ "$@" 2>&1; echo "$?" >/tmp/test/.status; } | tail -c 20000; exit "$(cat /tmp/test/.status)"' sh "$@" >"$SLOT/starts/$count.output" 2>&1 <>"${INPUT:-/dev/null}" || status=$?
	printf '%s\n' "$status" "$@" >"$SLOT/starts/$count"
	return $status
}

while IFS='' read -r command; do
	for option in --version --help -h; do
		! start "$command" $option || break
		# It ran until it was stopped, as a server or a game does.
		[ "$status" != 137 ] || break
	done
	# An interactive program may abort at the end of its input, so it gets one that never ends.
	[ "$status" != 134 ] || INPUT=$SLOT/silence start "$command" --version || :
done <"$SLOT/commands"

# shellcheck disable=SC2016
in_root env PATH=/usr/bin:/bin:/usr/games:/usr/sbin:/sbin sh -c 'while read -r name; do command -v "$name" >/dev/null || echo "$name"; done' \
	<"$SLOT/called" >"$SLOT/absent"

if [ -f "$SLOT/test" ]; then
	install -m 755 "$SLOT/test" "$ROOT/tmp/swirl-test"
	SECONDS_EACH=600 start /tmp/swirl-test || :
fi

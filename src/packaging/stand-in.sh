#!/bin/sh
# Takes the place of a command that upstream's install step runs on the system. It is linked under each name.
name=${0##*/}
notes=${SWIRL_STAND_INS%/*}/swirlbuild-checks
real=$(PATH=${PATH#*"$SWIRL_STAND_INS":} && { command -v "$name.swirlbuild" || command -v "$name"; })

pass_over() {
	(IFS='	' && printf '%s\t%s\n' "$name" "$*") >>"$notes/calls"
	exit 0
}

# A user or group that the build root lacks gets a number from 61001 on, by which the checks find its name again.
known() {
	case $2 in '' | [0-9]*) echo "$2" && return ;; esac
	if getent "$1" "$2" >/dev/null; then echo "$2" && return; fi
	grep -qsxF -e "$2" "$notes/strangers" || echo "$2" >>"$notes/strangers"
	echo $((61000 + $(grep -nxF -e "$2" "$notes/strangers" | cut -d: -f1)))
}

case $name in
sudo | doas | pkexec | run0)
	while [ $# -gt 0 ]; do
		case $1 in
		-[ugpC] | --user | --group) shift ;;
		-*) ;;
		*) break ;;
		esac
		shift
	done
	[ $# -gt 0 ] || exit 0
	exec env "$@"
	;;
install)
	previous=
	for word; do
		shift
		case $previous:$word in
		-o:* | --owner:*) set -- "$@" "$(known passwd "$word")" ;;
		-g:* | --group:*) set -- "$@" "$(known group "$word")" ;;
		*:--owner=* | *:-o?*) set -- "$@" "-o$(known passwd "$(echo "$word" | sed -E 's/^(--owner=|-o)//')")" ;;
		*:--group=* | *:-g?*) set -- "$@" "-g$(known group "$(echo "$word" | sed -E 's/^(--group=|-g)//')")" ;;
		*) set -- "$@" "$word" ;;
		esac
		previous=$word
	done
	# On a second try, the destination is led into the package, and its directory is made.
	case ${SWIRL_LEAD_INTO:+yes}:" $* " in
	yes:*" -"t* | yes:*" --target"* | yes:*" -"[a-zA-Z]t" "*) ;;
	yes:*)
		case $previous in /usr/* | /etc/* | /opt/* | /var/* | /lib/* | /bin/* | /sbin/*) previous=$SWIRL_LEAD_INTO$previous ;; esac
		count=$#
		for word; do
			shift
			count=$((count - 1))
			[ $count -gt 0 ] || word=$previous
			set -- "$@" "$word"
		done
		case $previous in "$SWIRL_LEAD_INTO"/*) mkdir -p "${previous%/*}" ;; esac
		;;
	esac
	exec "$real" "$@"
	;;
chown | chgrp)
	found=
	for word; do
		shift
		case $found:$name:$word in
		:*:--reference*) found=yes ;;
		yes:* | :*:-*) ;;
		:chgrp:*) found=yes word=$(known group "$word") ;;
		:chown:*[:.]*)
			user=${word%%[:.]*} group=${word#*[:.]}
			found=yes word=$(known passwd "$user"):$(known group "${group:-$user}")
			;;
		*) found=yes word=$(known passwd "$word") ;;
		esac
		set -- "$@" "$word"
	done
	exec "$real" "$@"
	;;
ldconfig)
	# These only read, or only make links in a directory that is named.
	case " $* " in *" -"[npNV]* | *" -"[a-z][npN]" "* | *" --"[pv]*) exec "$real" "$@" ;; esac
	;;
systemctl | service)
	# A question gets the answer of a system that has no such service yet.
	case " $* " in *" is-active "* | *" is-enabled "* | *" is-failed "* | *" status "*) exit 3 ;; esac
	;;
xdg-icon-resource | xdg-desktop-menu)
	case " $* " in *" forceupdate "*) ;; *) exec "${real:-/usr/bin/$name}" "$@" ;; esac
	;;
glib-compile-schemas)
	# A program's private schemas are not compiled again on the user's machine.
	case "$*" in */glib-2.0/schemas | */glib-2.0/schemas/) ;; *) exec "${real:-/usr/bin/$name}" "$@" ;; esac
	;;
gtk*-update-icon-cache)
	case "$*" in *icons/hicolor*) ;; */debian/*) [ -z "$real" ] || exec "$real" "$@" ;; esac
	;;
esac
pass_over "$@"

# shellcheck shell=dash
# Sources one buildfile, then runs its hooks on request. Loaded after protocol.sh.
# Arguments: the swirl, the file to source, and the file that hooks read their input from.
#
# Requests and replies both use descriptor 0, a socket. While recipe code runs, dash parks that socket above
# descriptor 9, where no redirection can reach it and no program inherits it.

# Reads one line of a request into the variable named $1.
__swirl_read() {
	unset -f command
	IFS='' command read -r "$1"
}

__swirl_reply() {
	unset -f command
	command printf '%s\0' "$1"
	__swirl_describe
} >&0

# One function, so that it is parsed before the buildfile can define an alias.
# The braces keep "set -x" from tracing us. Recipe code is never part of a condition, which would disable "set -e".
# shellcheck disable=SC1090,SC2154
__swirl_serve() {
	__swirl_prepare "$1"
	readonly __swirl_file="$2" __swirl_input="$3"
	set -- "$swirldir"
	__swirl_reply 0
	__swirl_read __swirl_request || exit 0
	exec 8<&- 9<&-
	. "$__swirl_file" <"$__swirl_input"
	{ __swirl_reply 0; } 2>/dev/null

	while { __swirl_read __swirl_request; } 2>/dev/null; do
		{
			case $__swirl_request in
			set)
				__swirl_read __swirl_name
				__swirl_read "$__swirl_name" || :
				continue
				;;
			cd)
				__swirl_read __swirl_value
				command cd "$__swirl_value" || :
				continue
				;;
			arguments)
				set --
				continue
				;;
			argument)
				__swirl_read __swirl_value
				set -- "$@" "$__swirl_value"
				continue
				;;
			esac
		} 2>/dev/null
		"$__swirl_request" "$@" <"$__swirl_input"
		{ __swirl_reply "$?"; } 2>/dev/null
	done
	exit 0
}

# Node would give us sockets, on which "echo >/dev/stderr" fails. Here-documents are real pipes:
# we write to these two, and Node opens descriptors 8 and 9 through /proc before its first request.
exec 8<<EOF 9<<EOF
EOF
EOF
exec >/proc/self/fd/8 2>/proc/self/fd/9
# Node makes standard input write-only, so the socket arrives as descriptor 3.
exec <&3 3<&-
__swirl_serve "$@"

#!/bin/sh
# Stands before a compiler, and takes -Werror out of its arguments. Debian's own hardening flag stays.
for word; do
	shift
	case $word in
	-Werror=format-security) set -- "$@" "$word" ;;
	# A configure script learns by these whether the compiler knows a flag or a function.
	-Werror=unknown-* | -Werror=implicit | -Werror=implicit-function-declaration | -Werror=implicit-int) set -- "$@" "$word" ;;
	-Werror | -Werror=* | -pedantic-errors) ;;
	*) set -- "$@" "$word" ;;
	esac
done
PATH=${PATH#*"${0%/*}":}
exec "${0##*/}" "$@"

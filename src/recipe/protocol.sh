# shellcheck shell=dash
# What session.sh and survey.sh share. A buildfile may redefine any command but the special built-ins,
# so each call here goes through "command", after making sure that it is the real one.

# Prints the shell's variables and hooks, each part closed by a NUL.
__swirl_describe() {
	unset -f command
	set
	command printf '\0'
	command -v download || :
	command -v prebuild || :
	command -v postbuild || :
	command printf '\0'
}

# Gives a buildfile the variables that it can count on. $1 is the swirl.
# shellcheck disable=SC2034
__swirl_prepare() {
	swirldir=$1
	buildfile=$1/build
	readonly ARCH="$__swirl_arch" buildswirl_is_at="$__swirl_tree" swirldir buildfile
}

# Old hooks call this function of the original tool to give up.
_xfailedbye() {
	command printf '%s\n' "$*" >&2
	exit 1
}

readonly __swirl_tree="$1" __swirl_arch="$2"
shift 2
command cd -P "$__swirl_tree" || exit

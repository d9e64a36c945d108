#!/bin/bash
# Usage: make.sh build|test|install STAGING_DIRECTORY MAKEFILE_DIRECTORY [MAKE_ARGUMENT...]
# Runs one step of a plain Makefile so that it builds for /usr, whatever place it would choose by itself.
set -eu
step=$1 staging=$PWD/$2 top=$PWD directory=$3
shift 3
cd "$directory"
unset MAKEFLAGS MAKELEVEL

# Make's own database has the variables of included files too. Each follows a line that gives its origin.
database=$top/debian/swirlbuild-make.database
[ -e "$database" ] || make --print-data-base --question --no-builtin-rules .swirlbuild >"$database" 2>/dev/null || :
declare -A defaults chosen
while read -r name _ value; do
	defaults[$name]=$value
done < <(sed -nE '/^# makefile \(from/{n;/^[A-Za-z_][A-Za-z0-9_]* [:?]*= /p}' "$database")

mentions() {
	grep -rqsE --exclude-dir=debian --include='*[Mm]akefile*' --include='*.mk' --include='*.mak' --include='*.sh' -e "$1" .
}

for name in "${!defaults[@]}"; do
	value=${defaults[$name]}
	if [[ $value =~ ^(\$[\({]DESTDIR[\)}]/?)?/usr/local(/[^[:space:]]*)?$ ]]; then
		value=${value/\/usr\/local\/etc//etc}
		chosen[$name]=${value/\/usr\/local//usr}
	fi
done
for name in PREFIX prefix; do
	case ${defaults[$name]-} in
	*HOME* | '~'*) chosen[$name]=/usr ;;
	# A Makefile further down may have the default. But "$(PREFIX)/usr" means PREFIX to stay empty.
	'') mentions "${name}[)}]/usr" || chosen[$name]=/usr ;;
	esac
done

# Where sh is bash, nobody notices a recipe that needs it: {a,b}, [[ ]], [ a == b ], source, pushd, &>, echo -e.
bashism=$'^\t''.*([^$]\{[^{}$[:space:]]*,[^{}[:space:]]*\}|\[\[ |\[ [^]]* == |(^|[[:space:]@;])(source|pushd|echo -e) |&>)'
if [ -z "${defaults[SHELL]-}" ] && grep -qsE "$bashism" GNUmakefile [Mm]akefile; then set -- SHELL=/bin/bash "$@"; fi

with_places() {
	local name arguments=()
	for name in "${!chosen[@]}"; do
		[ "$step $name" = "install DESTDIR" ] || arguments+=("$name=${chosen[$name]}")
	done
	env -C "$top" "dh_auto_$step" --buildsystem=makefile --sourcedirectory="$directory" -- "${arguments[@]}" "$@"
}

has_target() {
	grep -qE "^$1::?( |\$)" "$database"
}

# For a target such as "all: program test", which only names others, prints those that run no tests. Tests have a step of their own.
without_tests() {
	local rule tests='(tests?|check|lint|shellcheck)'
	[[ $1 =~ ^[a-z]+$ ]] && rule=$(sed -n "/^$1:\( \|\$\)/,/^\$/p" "$database") || return 1
	[[ $rule != *'recipe to execute'* && "${rule%%$'\n'*} " =~ \ $tests\  ]] || return 1
	head -n 1 <<<"$rule" | tr ' ' '\n' | grep -vxE "$1:|\||$tests" || :
}

# make builds the first target, which is not always the one that builds everything.
build() {
	local first whole needs argument
	first=$(sed -nE 's/^\.DEFAULT_GOAL :?= //p' "$database")
	for argument; do [[ $argument =~ ^-|= ]] || first=chosen; done
	if needs=$(without_tests "$first"); then
		# shellcheck disable=SC2086
		[ -z "$needs" ] || with_places "$@" $needs
		return
	fi
	for whole in all build ''; do ! has_target "$whole" || break; done
	case $first:$whole in
	install: | uninstall:) ;;
	*: | chosen:* | all:* | default*:* | build:* | release:*) with_places "$@" ;;
	help:* | usage:* | install:* | uninstall:* | *clean:*) with_places "$@" "$whole" ;;
	*:build) with_places "$@" ;;
	*)
		with_places "$@"
		# The rest may be for developers, or for other systems.
		with_places "$@" all && return
		with_places "$@"
		echo "swirlbuild: tell: 'make all' failed, so only the first target, $first, is built." | tee -a "$top/debian/swirlbuild-told"
		;;
	esac
}

# Some Makefiles give DESTDIR another meaning, such as the directory for programs, or do not know it.
honours_destdir() {
	[[ ${defaults[DESTDIR]-} =~ ^/?$ ]] && mentions DESTDIR
}

# Runs the install target of a copy of the Makefile, as a sed script changes it.
install_with() {
	local makefile
	for makefile in GNUmakefile makefile Makefile; do [ ! -f $makefile ] || break; done
	sed -E "$1" "$makefile" >"$top/debian/swirlbuild-make.staged"
	shift
	echo "make install $*"
	make -f "$top/debian/swirlbuild-make.staged" install "$@"
}

install_files() {
	local name argument local_place="s#([[:space:]=\"'])/usr/local#\\1$staging/usr#g"
	# In a command that places files: /etc/foo, or $(ROOT)/etc/foo where nothing sets ROOT.
	local placing='/^\t.*(\b(install|cp|tee|mkdir|ln|chmod|chown|mv|rm|touch)\b|INSTALL|>)/' unset=
	while read -r name; do
		[ "$name" = DESTDIR ] || [ -n "${defaults[$name]-}" ] || unset+="|$name"
	done < <(grep -ohsE '\$[({]\w+[)}]/(usr|etc)/' GNUmakefile [Mm]akefile | sed -E 's/..(\w+).*/\1/' | sort -u)
	local any_place="$placing s#([^[:space:]@-][[:space:]]+[\"']?|>)(\\\$[({](_$unset)[)}])?/(usr|etc|opt|var|lib|s?bin)\\b#\\1$staging/\\4#g"

	if honours_destdir || ! has_target install; then
		with_places "$@" && return
		set -- "DESTDIR=$staging" "$@"
		for name in "${!chosen[@]}"; do set -- "$name=${chosen[$name]}" "$@"; done
	else
		# Every directory is pointed into the staging directory instead.
		for name in "${!defaults[@]}"; do
			if [[ ${name^^} =~ PREFIX|DIR|DEST && ${defaults[$name]} =~ ^/(usr|etc|opt|var|s?bin)(/|$) ]]; then
				: "${chosen[$name]:=${defaults[$name]}}"
			fi
		done
		for argument; do
			if [[ $argument =~ ^([A-Za-z0-9_]+)=(/.*) ]]; then chosen[${BASH_REMATCH[1]}]=${BASH_REMATCH[2]}; fi
		done
		for name in "${!chosen[@]}"; do set -- "$@" "$name=$staging${chosen[$name]}"; done
		install_with "$local_place" "$@" && return
		any_place="$local_place; $any_place"
	fi

	# Only now, because a fixed path may as well be one to read from, and 'cp -r etc /etc' counts on that not being there.
	echo "Trying again, with more directories in place and the Makefile's own paths led into the package."
	find "$staging" -mindepth 1 -delete
	usual+=("$staging"/usr/{,local/}{sbin,include,lib,share/{applications,pixmaps,man/man{5,8}}} "$staging"/{etc,lib,usr/lib}/systemd/system)
	mkdir -p "${usual[@]}"
	SWIRL_LEAD_INTO=$staging install_with "$any_place" ${SWIRL_LENIENT_INSTALL:+--ignore-errors} "$@"
}

case $step in
build) build "$@" ;;
test) with_places "$@" ;;
install)
	# Many install rules expect these to exist, as they do on a real system.
	usual=("$staging"/usr/{,local/}{bin,share/man/man1,man/man1})
	mkdir -p "${usual[@]}"
	trap 'rmdir -p --ignore-fail-on-non-empty "${usual[@]}" 2>/dev/null || :' EXIT
	install_files "$@"
	;;
esac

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

if [ "$step" = install ]; then
	# Many install rules expect these to exist, as they do on a real system.
	usual=("$staging"/usr/{,local/}{bin,share/man/man1,man/man1})
	mkdir -p "${usual[@]}"
	trap 'rmdir -p --ignore-fail-on-non-empty "${usual[@]}" 2>/dev/null || :' EXIT
fi

# Some Makefiles give DESTDIR another meaning, such as the directory for programs, or do not know it.
honours_destdir() {
	[[ ${defaults[DESTDIR]-} =~ ^/?$ ]] && mentions DESTDIR
}
if [ "$step" != install ] || honours_destdir || ! grep -q '^install:' "$database"; then
	for name in "${!chosen[@]}"; do
		[ "$step $name" = "install DESTDIR" ] || set -- "$name=${chosen[$name]}" "$@"
	done
	cd "$top"
	"dh_auto_$step" --buildsystem=makefile --sourcedirectory="$directory" -- "$@"
	exit
fi

# For those, every directory is pointed into the staging directory instead.
for name in "${!defaults[@]}"; do
	if [[ ${name^^} =~ PREFIX|DIR|DEST && ${defaults[$name]} =~ ^/(usr|etc|opt|var|s?bin)(/|$) ]]; then
		: "${chosen[$name]:=${defaults[$name]}}"
	fi
done
for argument; do
	if [[ $argument =~ ^([A-Za-z0-9_]+)=(/.*) ]]; then chosen[${BASH_REMATCH[1]}]=${BASH_REMATCH[2]}; fi
done
for name in "${!chosen[@]}"; do set -- "$@" "$name=$staging${chosen[$name]}"; done

for makefile in GNUmakefile makefile Makefile; do [ ! -f $makefile ] || break; done
sed -E "s#([[:space:]=\"'])/usr/local#\\1$staging/usr#g" "$makefile" >"$top/debian/swirlbuild-make.staged"
echo "make install $*"
make -f "$top/debian/swirlbuild-make.staged" install "$@"

#!/bin/sh
# Usage: environment.sh DIRECTORY DEPENDENCIES PLACE
# Installs the project and its dependencies in a virtual environment that is to be at PLACE, and links its programs.
# All that goes to DEPENDENCIES/staged.
set -eu
dependencies=$2 staging=$2/staged place=$3
work=$dependencies/work environment=$dependencies/environment
export PIP_NO_INDEX=1 PIP_FIND_LINKS="$dependencies/run $dependencies/build" PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONHASHSEED=0

# setuptools would take debian/ for one of the project's own packages.
mkdir "$work"
find . -mindepth 1 -maxdepth 1 ! -name debian -exec cp -a -t "$work" {} +
python3 -m venv --without-pip "$environment"
pip() {
	"$environment/bin/python" "$(echo /usr/share/python-wheels/pip-*.whl)/pip" "$@"
}

# shellcheck source=/dev/null
(. debian/swirlbuild-version.sh && pip wheel --no-deps --wheel-dir "$dependencies/own" "$work/$1")
# The constraints keep a version that is there for the backend from taking a dependency's place.
pip install --no-compile --constraint "$dependencies"/locks/python-run-*.lock "$dependencies"/own/*.whl
pip check

cd "$environment"
own=$(basename "$dependencies"/own/*.whl | cut -d- -f1,2)
record=$(find lib -maxdepth 4 -ipath "*/$own.dist-info/RECORD")
mkdir -p "$staging/usr/bin" "$staging${place%/*}"
# What the project itself installs outside site-packages: programs, and data such as manuals and desktop files.
sed -n 's#^\.\./\.\./\.\./\(\(bin\|share\)/[^,]*\),.*#\1#p' "$record" | while IFS='' read -r file; do
	case $file in
	bin/*) ln -s "$place/$file" "$staging/usr/$file" ;;
	*) install -D -m 644 "$file" "$staging/usr/$file" ;;
	esac
done

rm -f bin/[Aa]ctivate* "${record%RECORD}direct_url.json"
sed -i '/direct_url\.json,/d' "$record"
grep -rlIF "$environment" bin pyvenv.cfg | xargs -r -d '\n' sed -i "s#$environment#$place#g"
find . -name __pycache__ -prune -exec rm -r {} +
# Nobody can write here later. Some packages ship files that are not meant to compile.
python3 -m compileall -qq -d "$place/lib" --invalidation-mode checked-hash lib || :
mv "$environment" "$staging$place"

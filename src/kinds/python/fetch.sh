#!/bin/sh
# Collects in $OUT/run what the project needs to run, and in $OUT/build what it and any of those need to be built.
set -eu
export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_CACHE_DIR=1 PIP_PREFER_BINARY=1 PIP_PROGRESS_BAR=off PIP_RETRIES=2
python3 -m venv --without-pip "$HOME/environment"
pip=$(echo /usr/share/python-wheels/pip-*.whl)
mkdir "$OUT/run" "$OUT/build"

# Only where the project itself has to be asked what it needs, as a dependency without a wheel would believe it too.
# shellcheck source=/dev/null
! grep -qxF . "$DEBIAN/swirlbuild-dependencies.txt" || [ -e PKG-INFO ] || . "$DEBIAN/swirlbuild-version.sh"

# Usage: download DESTINATION REQUIREMENTS CONSTRAINTS
download() {
	[ -s "$2" ] || return 0
	"$HOME/environment/bin/python" "$pip/pip" download --dest "$1" --requirement "$2" --constraint "$3"
}

# Prints name==version for each wheel or source archive.
pins_of() {
	find "$1" -type f -printf '%f\n' | sed -E 's/^([^-]+)-([^-]+)-.*\.whl$/\1==\2/; t; s/^(.*)-(.*)\.(tar\.\w+|zip)$/\1==\2/' | sort -u
}

if [ -e python-run.lock ]; then
	download "$OUT/run" "$DEBIAN/swirlbuild-dependencies.txt" python-run.lock
elif ! download "$OUT/run" "$DEBIAN/swirlbuild-dependencies.txt" "$DEBIAN/swirlbuild-pins.txt"; then
	[ -s "$DEBIAN/swirlbuild-pins.txt" ]
	download "$OUT/run" "$DEBIAN/swirlbuild-dependencies.txt" /dev/null
	echo "swirlbuild: tell: the versions in upstream's lock file cannot be had for this Python, so they were resolved anew"
fi

# A name that is there in two versions, for two backends, cannot be a constraint.
touch python-build.lock
awk -F== '{ count[$1]++; pin[$1] = $0 } END { for (name in count) if (count[name] == 1) print pin[name] }' python-build.lock >"$HOME/build-pins"
download_backend() {
	# An older setuptools asks for this only once it runs.
	! grep -qiE '^setuptools\b' "$1" || echo wheel >>"$1"
	download "$OUT/build" "$1" "$HOME/build-pins"
}
download_backend "$DEBIAN/swirlbuild-backend.txt"

: >"$HOME/seen"
while archive=$(find "$OUT/run" "$OUT/build" -type f ! -name '*.whl' | sort | grep -vxFf "$HOME/seen" -m1); do
	echo "$archive" >>"$HOME/seen"
	PYTHONPATH=$pip python3 "${0%/*}/backend-of.py" "$archive" >"$HOME/backend"
	download_backend "$HOME/backend"
done

pins_of "$OUT/run" >python-run.lock
pins_of "$OUT/build" >python-build.lock
# Markers, and the choice among wheels, depend on the Python and the architecture.
: >"$OUT/for-one-target"

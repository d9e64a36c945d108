#!/bin/sh
# Collects in $OUT/run what the project needs to run, and in $OUT/build what it and any of those need to be built.
set -eu
export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_CACHE_DIR=1 PIP_PREFER_BINARY=1 PIP_PROGRESS_BAR=off PIP_RETRIES=2
python3 -m venv --without-pip "$HOME/environment"
pip=$(echo /usr/share/python-wheels/pip-*.whl)
mkdir "$OUT/run" "$OUT/build"
run_lock=${LOCK_FILES% *} build_lock=${LOCK_FILES#* }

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

if [ -e "$run_lock" ]; then
	download "$OUT/run" "$DEBIAN/swirlbuild-dependencies.txt" "$run_lock"
elif ! download "$OUT/run" "$DEBIAN/swirlbuild-dependencies.txt" "$DEBIAN/swirlbuild-pins.txt"; then
	[ -s "$DEBIAN/swirlbuild-pins.txt" ]
	download "$OUT/run" "$DEBIAN/swirlbuild-dependencies.txt" /dev/null
	echo "swirlbuild: tell: the versions in upstream's lock file cannot be had for this Python, so they were resolved anew"
fi

download_backend() {
	# An older setuptools asks for this only once it runs.
	! grep -qiE '^setuptools\b' "$1" || echo wheel >>"$1"
	download "$OUT/build" "$1" /dev/null
}

resolve_backends() {
	download_backend "$DEBIAN/swirlbuild-backend.txt"
	# Any other than setuptools may ask for more, such as what its hooks import. If it cannot answer, the build will say why.
	python3 -m venv --without-pip "$HOME/asking"
	if grep -s '^build-backend' pyproject.toml | grep -qv setuptools &&
		"$HOME/asking/bin/python" "$pip/pip" install --no-index --find-links "$OUT/build" --requirement "$DEBIAN/swirlbuild-backend.txt" &&
		"$HOME/asking/bin/python" "${0%/*}/ask-backend.py" "$HOME/backend"; then
		download_backend "$HOME/backend"
	fi

	: >"$HOME/seen"
	while archive=$(find "$OUT/run" "$OUT/build" -type f ! -name '*.whl' | sort | grep -vxFf "$HOME/seen" -m1); do
		echo "$archive" >>"$HOME/seen"
		PYTHONPATH=$pip python3 "${0%/*}/backend-of.py" "$archive" >"$HOME/backend"
		download_backend "$HOME/backend"
	done
}

if [ -s "$build_lock" ]; then
	# One at a time, as two backends may want two versions of one package.
	while IFS='' read -r pin; do
		"$HOME/environment/bin/python" "$pip/pip" download --dest "$OUT/build" --no-deps "$pin"
	done <"$build_lock"
else
	resolve_backends
fi

pins_of "$OUT/run" >"$run_lock"
pins_of "$OUT/build" >"$build_lock"
# Markers, and the choice among wheels, depend on the Python and the architecture.
: >"$OUT/for-one-target"

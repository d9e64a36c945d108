#!/bin/sh
# Collects in $OUT/tree the node_modules that package-lock.json describes. No package's scripts are run.
set -eu
export npm_config_audit=false npm_config_fund=false npm_config_update_notifier=false npm_config_ignore_scripts=true
# The lock file is kept with the swirl, and has to work with any mirror.
export npm_config_omit_lockfile_registry_resolved=true npm_config_lockfile_version=3 npm_config_engine_strict=false

if [ -e "$DEBIAN/swirlbuild-runtime" ]; then
	[ -s runtime.lock ] || while read -r series; do
		env -C "$HOME" npm view --json "$series" version >"$HOME/versions"
		grep -oE '"[0-9.]+"' "$HOME/versions" | tr -d '"' | sort -V | tail -n 1
	done <"$DEBIAN/swirlbuild-runtime" >runtime.lock
	sed 's/@.*//' "$DEBIAN/swirlbuild-runtime" | paste -d@ - runtime.lock | while read -r release; do
		place=$OUT/runtime/${release%%[-@]*}
		mkdir -p "$place"
		archive=$(env -C "$HOME" npm pack --loglevel=error "$release")
		tar -xzf "$HOME/$archive" --strip-components=1 -C "$place"
	done
	for command in npm npx; do ln -s "../../npm/bin/$command-cli.js" "$OUT/runtime/node/bin/$command"; done
	chmod +x "$OUT"/runtime/*/bin/*
	PATH=$OUT/runtime/node/bin:$PATH
	: >"$OUT/for-one-target"
fi
node "${0%/*}/mend-lock.cjs"

omit=--omit=dev
if [ -e "$DEBIAN/swirlbuild-development" ]; then
	omit=
elif ! grep -qs '"devDependencies"' package-lock.json npm-shrinkwrap.json; then
	# A published package's may name what was never published.
	npm pkg delete devDependencies
fi

if ! { [ -e package-lock.json ] || [ -e npm-shrinkwrap.json ]; } || ! npm ci $omit; then
	npm install --package-lock-only || npm install --package-lock-only --legacy-peer-deps
	npm ci $omit || npm ci --legacy-peer-deps $omit
fi

mkdir -p "$OUT/tree"
find . -name node_modules -prune -exec cp -a --parents -t "$OUT/tree" {} +
find "$OUT/tree" -name .package-lock.json -delete
# An optional package is left out where it does not fit the architecture or the version of Node.js.
! grep -qs '"optional": true' package-lock.json npm-shrinkwrap.json || : >"$OUT/for-one-target"

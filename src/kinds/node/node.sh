#!/bin/sh
# Usage: node.sh DIRECTORY DESTINATION [BUILD_SCRIPT]
# Builds a Node.js program if it needs that, and copies it with the packages that it needs to run.
set -eu
destination=$PWD/$2 script=${3-}
cd "$1"
export npm_config_audit=false npm_config_fund=false npm_config_update_notifier=false npm_config_legacy_peer_deps=true

if command -v npm >/dev/null; then
	omit=--omit=dev
	[ -z "$script" ] || omit=
	[ -n "${npm_config_offline-}" ] || npm install --ignore-scripts $omit
	npm rebuild --ignore-scripts
	# Often only a greeting, or a download that the package can do without.
	npm rebuild --foreground-scripts || echo "swirlbuild: tell: an install script of the program or of a dependency failed; the log has it"
	if [ -n "$script" ]; then
		npm run "$script"
		npm prune --omit=dev --ignore-scripts
	fi
fi

mkdir -p "$destination"
find . -mindepth 1 -maxdepth 1 -regextype egrep ! -regex '\./(\..*|debian(\.upstream)?|(__)?tests?(__)?|coverage|package-lock\.json)' \
	-exec cp -al -t "$destination" {} +
# What node-gyp leaves beside an addon, and npm's own notes.
find "$destination" \( -path '*/build/Release/obj.target' -o -path '*/build/Release/.deps' -o -name .package-lock.json -o -path '*/node_modules/.cache' \) \
	-prune -exec rm -r {} +

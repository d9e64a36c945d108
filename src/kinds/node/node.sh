#!/bin/sh
# Usage: node.sh DIRECTORY DESTINATION
# Copies a built Node.js program, less what only its developers need.
set -eu
destination=$PWD/$2
cd "$1"
mkdir -p "$destination"
find . -mindepth 1 -maxdepth 1 -regextype egrep ! -regex '\./(\..*|debian(\.upstream)?|(__)?tests?(__)?|coverage|package-lock\.json)' \
	-exec cp -al -t "$destination" {} +
# What node-gyp leaves beside an addon, and npm's own notes.
find "$destination" \( -path '*/build/Release/obj.target' -o -path '*/build/Release/.deps' -o -name .package-lock.json -o -path '*/node_modules/.cache' \) \
	-prune -exec rm -r {} +
if [ -x "${SWIRL_RUNTIME:-/nonexistent}/bin/node" ]; then
	rm -f "$destination/runtime.lock"
	install -D -t "$destination/.runtime" "$SWIRL_RUNTIME/bin/node"
	find "$SWIRL_RUNTIME" -maxdepth 1 -name 'LICENSE*' -exec install -m 644 -t "$destination/.runtime" {} +
fi

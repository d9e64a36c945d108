#!/bin/sh
# Usage: npm.sh DIRECTORY [BUILD_SCRIPT]
# Builds a Node.js program if it needs that, and leaves it with the packages that it needs to run.
set -eu
told=$PWD/debian/swirlbuild-told script=${2-}
command -v npm >/dev/null || exit 0
if [ -x "${SWIRL_RUNTIME:-/nonexistent}/bin/node" ]; then
	export PATH="$SWIRL_RUNTIME/bin:$PATH" npm_config_nodedir="$SWIRL_RUNTIME"
fi
# A project's scripts call each other through its own package manager.
managers=$PWD/debian/swirlbuild-managers
mkdir -p "$managers"
for name in pnpm yarn bun; do install -m 755 debian/swirlbuild-manager.sh "$managers/$name"; done
PATH=$PATH:$managers
cd "$1"
export npm_config_audit=false npm_config_fund=false npm_config_update_notifier=false npm_config_legacy_peer_deps=true
export npm_config_engine_strict=false

omit=--omit=dev
[ -z "$script" ] || omit=
[ -n "${npm_config_offline-}" ] || npm install --ignore-scripts $omit
npm rebuild --ignore-scripts
# Often only a greeting, or a download that the package can do without.
npm rebuild --foreground-scripts ||
	echo "swirlbuild: tell: an install script of the program or of a dependency failed; the log has it" | tee -a "$told"
if [ -n "$script" ]; then
	npm run "$script"
	npm prune --omit=dev --ignore-scripts
fi

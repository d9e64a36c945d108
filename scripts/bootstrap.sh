#!/bin/sh
# Brings a checkout's npm packages and compiled code up to date. Safe to run twice at once.
set -eu
cd "$(dirname "$0")/.."
umask 022

fail() {
	printf 'error: %s\n  %s\n' "$1" "$2" >&2
	exit 1
}

node -e 'const [a, b] = process.versions.node.split(".").map(Number); process.exit(a > 20 || (a === 20 && b >= 19) ? 0 : 1)' 2>/dev/null ||
	fail "swirlbuild needs Node.js 20.19 or later" "On Debian 13: sudo apt install nodejs npm"
[ -w . ] || fail "$PWD needs compiling but is not writable" "Run ./buildswirl --version once as its owner."

exec 9<.
flock 9
# Under sudo, what is made here has to stay the owner's.
[ "$(id -u)" != 0 ] || [ "$(stat -c %u .)" = 0 ] || trap 'chown -hR --from=0 --reference=. node_modules dist 2>/dev/null || :' EXIT

if ! cmp -s package-lock.json node_modules/.installed-lock; then
	echo "Installing npm packages..." >&2
	command -v npm >/dev/null || fail "npm is not installed" "Install it with: sudo apt install npm"
	npm ci --include=dev --global=false --ignore-scripts --no-audit --no-fund --loglevel=error </dev/null >&2 ||
		fail "npm could not install the packages in package-lock.json" "Check the network, then run the command again."
	cp package-lock.json node_modules/.installed-lock
fi

if [ ! -e dist/js/main.cjs ] || [ -n "$(find src scripts/bundle.js package-lock.json -newer dist/.compiled -print -quit 2>&1)" ]; then
	echo "Compiling swirlbuild..." >&2
	mkdir -p dist
	# Stamped before compiling, so that an edit made meanwhile counts as newer.
	touch dist/.compiling
	node scripts/bundle.js </dev/null >&2 || fail "the source in $PWD/src does not compile" "See the messages above."
	mv dist/.compiling dist/.compiled
fi

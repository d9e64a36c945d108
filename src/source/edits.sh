#!/bin/sh
# Usage: edits.sh remember|compare|accept
# Tracks edits to the current directory in $GIT_DIR, which lies outside it.
set -eu

# Upstream's own repositories, ignore lists and attributes must neither hide nor convert a file.
stage() {
	git read-tree --empty
	find . -name .git -prune -o \( -type f -o -type l \) ! -name '*~' ! -name '*.rej' ! -name '.*.sw?' -printf '%P\0' |
		git update-index --add -z --stdin
}

case $1 in
remember)
	git init --quiet --template=
	mkdir -p "$GIT_DIR/info"
	echo '* -text -filter -ident -working-tree-encoding !diff' >"$GIT_DIR/info/attributes"
	stage
	git write-tree >"$GIT_DIR/remembered"
	;;
compare)
	stage
	git diff --cached --binary --no-renames "$(cat "$GIT_DIR/remembered")" >"$GIT_DIR/edits.patch"
	;;
accept) git write-tree >"$GIT_DIR/remembered" ;;
esac

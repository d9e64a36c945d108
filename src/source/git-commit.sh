#!/bin/sh
# Usage: git-commit.sh REPOSITORY COMMIT EMPTY_DIRECTORY
# Prints a commit's hash and date, and fetches none of its files if the server can leave them out.
set -eu
repository=$1
start() {
	git -c init.templateDir= init --quiet --bare "$1"
	git -C "$1" remote add origin "$repository"
}

cd "$3"
start shallow
if git -C shallow fetch --quiet --depth 1 --filter=tree:0 origin "$2"; then
	cd shallow
else
	# Even a failed filter makes git fetch each object on demand, which a plain web server turns into an endless loop.
	start whole
	cd whole
	git fetch --quiet origin
fi
git log -1 --no-show-signature --format='%H %ct' "$2^{commit}" --

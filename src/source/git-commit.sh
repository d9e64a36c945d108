#!/bin/sh
# Usage: git-commit.sh REPOSITORY COMMIT EMPTY_DIRECTORY
# Prints a commit's hash and date, and fetches none of its files if the server can leave them out.
set -eu
cd "$3"
git -c init.templateDir= init --quiet --bare
git remote add origin "$1"
git fetch --quiet --depth 1 --filter=tree:0 origin "$2" || git fetch --quiet origin
git log -1 --no-show-signature --format='%H %ct' "$2^{commit}" --

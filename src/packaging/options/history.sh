#!/bin/sh
# Usage: history.sh TAG
# Makes the source a git repository with one commit, which is always the same, for a build that asks git for its version.
set -eu
[ ! -e .git ] || exit 0
export GIT_AUTHOR_NAME=upstream GIT_AUTHOR_EMAIL='' GIT_AUTHOR_DATE="@$SOURCE_DATE_EPOCH +0000"
export GIT_COMMITTER_NAME=upstream GIT_COMMITTER_EMAIL='' GIT_COMMITTER_DATE="$GIT_AUTHOR_DATE"
git init --quiet --initial-branch=main
echo /debian >.git/info/exclude
git add --all
git -c gc.auto=0 -c maintenance.auto=false commit --quiet --allow-empty --message "$1"
git tag --annotate --message "$1" "$1"

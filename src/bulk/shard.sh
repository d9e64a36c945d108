#!/bin/sh
# Usage: shard.sh NUMBER
# Builds one shard on a host that GNU parallel sent a bundle to, and packs the results as result-NUMBER.tar.
# A swirl that fails is a result. This script fails only when the host is at fault, so that another is tried.
set -eu
bundle=$(cd "${0%/*}" && pwd)
# The settings may hold a mirror's login.
work=$(mktemp -d "$bundle/shard.XXXXXX")
trap 'cd /; rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM PIPE
cd "$work"
mkdir program tree result
tar -xf "$bundle/program.tar" --no-same-owner -C program
tar -xf "$bundle/tree.tar" --no-same-owner -C tree
tar -xf "$bundle/job.tar" --no-same-owner
# shellcheck disable=SC1091
. ./job/environment
export SWIRLBUILD="$PWD/tree"

buildswirl=program/dist/js/main.cjs
node $buildswirl repo add job/packages >&2
case $SWIRLBUILD_YES in
true) ;;
*) node $buildswirl deploy --check >&2 ;;
esac
xargs -0 node $buildswirl masstest --report result <"job/arguments-$1" >&2 || :
test -f result/report.json

mv tree/repository* result/repository
hostname >result/host
tar -cf "$bundle/result-$1.tar" -C result .

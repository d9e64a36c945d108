#!/bin/sh
# Usage: go.sh DIRECTORY [BUILD_ARGUMENT...]
# Builds the program at the top if there is one, else those under cmd/, else every one.
set -eu
results=$PWD/debian/swirlbuild-programs/
cd "$1"
shift
for place in . ./cmd/... ./...; do
	programs=$(go list -e -f '{{if eq .Name "main"}}{{.ImportPath}}{{end}}' $place 2>/dev/null || :)
	[ -z "$programs" ] || break
done
set -x
# shellcheck disable=SC2086
go build -v -o "$results" "$@" ${programs:-./...}

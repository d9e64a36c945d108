#!/bin/sh
# Collects the modules of go.mod in $OUT, laid out as a proxy. With them goes any toolchain that Go had to fetch.
set -eu
export GOMODCACHE="$HOME/first"
go mod download
[ -e go.work ] || [ -d vendor ] || go list -deps -test ./... >/dev/null 2>&1 || go mod tidy
go mod download

# Completing go.sum may have fetched more than the build needs, and the next run would not.
GOPROXY="file://$HOME/first/cache/download" GOSUMDB=off GONOPROXY=none GOMODCACHE="$HOME/second" go mod download
mkdir -p "$OUT/modules" "$HOME/second/cache/download"
cd "$HOME/second/cache/download"
find . -path ./sumdb -prune -o -type f \( -name '*.zip' -o -name '*.mod' \) -exec cp --parents -t "$OUT/modules" {} +
# Each proxy has its own idea of what else an .info file says.
find "$OUT/modules" -name '*.zip' | while IFS='' read -r zip; do
	printf '{"Version":"%s"}\n' "$(basename "$zip" .zip | sed 's/!\(.\)/\U\1/g')" >"${zip%.zip}.info"
done
[ ! -d golang.org/toolchain ] || : >"$OUT/for-one-target"

#!/bin/sh
# Collects the modules of go.mod in $OUT, laid out as a proxy. With them goes any toolchain that Go had to fetch.
set -eu
export GOMODCACHE="$HOME/first"
# With a vendor directory that Go heeds, only a toolchain may be missing.
download='go mod download'
if [ -e vendor/modules.txt ] && grep -qE '^go\s+1\.(1[4-9]|[2-9][0-9])' go.mod; then download='go version'; fi
$download
[ -e go.work ] || [ -d vendor ] || go list -deps -test ./... >/dev/null 2>&1 || go mod tidy
$download

# Completing go.sum may have fetched more than the build needs, and the next run would not.
GOPROXY="file://$HOME/first/cache/download" GOSUMDB=off GONOPROXY=none GOMODCACHE="$HOME/second" $download
mkdir -p "$OUT/modules" "$HOME/second/cache/download"
cd "$HOME/second/cache/download"
find . -path ./sumdb -prune -o -type f \( -name '*.zip' -o -name '*.mod' \) -exec cp --parents -t "$OUT/modules" {} +
# Each proxy has its own idea of what else an .info file says.
find "$OUT/modules" -name '*.zip' | while IFS='' read -r zip; do
	printf '{"Version":"%s"}\n' "$(basename "$zip" .zip | sed 's/!\(.\)/\U\1/g')" >"${zip%.zip}.info"
done
[ ! -d golang.org/toolchain ] || : >"$OUT/for-one-target"

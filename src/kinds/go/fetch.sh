#!/bin/sh
# Collects the modules of go.mod in $OUT, as a module cache. With them goes any toolchain that Go had to fetch.
set -eu
export GOMODCACHE="$HOME/first"
# With a vendor directory that Go heeds, only a toolchain may be missing.
download='go mod download'
if [ -e vendor/modules.txt ] && grep -qE '^go\s+1\.(1[4-9]|[2-9][0-9])' go.mod; then download='go version'; fi
$download
[ -e go.work ] || [ -d vendor ] || go list -deps -test ./... >/dev/null 2>&1 || go mod tidy
$download

# Completing go.sum may have fetched more than the build needs, and the next run would not.
mkdir -p "$OUT/modules/cache/download"
GOPROXY="file://$HOME/first/cache/download" GOSUMDB=off GONOPROXY=none GOFLAGS=-modcacherw GOMODCACHE="$OUT/modules" $download
cd "$OUT/modules"
chmod -R u+w .
# Each proxy has its own way to compress a module, and its own idea of what else an .info file says.
find cache -type f ! -name '*.mod' ! -name '*.ziphash' -delete
find cache -name '*.ziphash' | while IFS='' read -r hash; do
	printf '{"Version":"%s"}' "$(basename "$hash" .ziphash | sed 's/!\(.\)/\U\1/g')" >"${hash%.ziphash}.info"
done
find cache -mindepth 2 -type d -empty -delete
[ ! -d cache/download/golang.org/toolchain ] || : >"$OUT/for-one-target"

#!/bin/sh
# Usage: cache.sh restore|save
# Carries the compiled dependencies from one build to the next. Cargo knows those by their version, but the project's
# own crates only by the dates of their files, so these are never kept.
set -eu
[ -n "${SWIRL_CARGO_CACHE-}" ] || exit 0
# A crate that the source brings along may be patched and keep its version.
[ -z "$(find . -name .cargo-checksum.json -print -quit)" ] || exit 0
# A build script can see these, without telling Cargo that it does.
key=$({ pwd && echo "$SOURCE_DATE_EPOCH ${CFLAGS-} ${LDFLAGS-}" && find . -path '*/.cargo/config*' -type f -exec cat {} +; } | sha256sum | cut -c-16)
cache=$SWIRL_CARGO_CACHE-$key.tar

if [ "$1" = restore ]; then
	[ ! -e "$cache" ] || [ -e target ] || tar --extract --file "$cache" || rm -rf target
	exit 0
fi

# In a lock file, a crate that is not from a registry or git has no source.
hashes=$(find . -name Cargo.lock ! -path './target/*' -exec awk -v RS= -F '"' '/^\[\[package\]\]/ && !/\nsource = / { print $2 }' {} + | while read -r name; do
	find target/release/.fingerprint -maxdepth 1 -regextype egrep -regex ".*/$name-[0-9a-f]{16}" | sed 's/.*-/*-/; s/$/*/'
done)
[ -n "$hashes" ] && [ "$(du -sm target | cut -f1)" -le 2048 ] || exit 0
partial=$SWIRL_CARGO_CACHE-$$.partial
rm -f "${SWIRL_CARGO_CACHE%/*}"/cargo-*
echo "$hashes" | tar --create --format=posix --file "$partial" --exclude-from - target/release/.fingerprint target/release/deps target/release/build || exit 0
mv "$partial" "$cache" || :

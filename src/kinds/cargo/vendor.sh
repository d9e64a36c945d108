#!/bin/sh
# Usage: vendor.sh DEPENDENCIES
# Turns the crates that fetch.sh collected into the only source that Cargo knows.
set -eu
cd "$1"
for crate in crates/*.crate; do
	[ -f "$crate" ] || continue
	tar -xzf "$crate" -C vendor
	printf '{"files":{},"package":"%s"}' "$(sha256sum <"$crate" | cut -d' ' -f1)" >"vendor/$(basename "$crate" .crate)/.cargo-checksum.json"
done

mkdir -p "$HOME/.cargo"
cat sources.toml - >"$HOME/.cargo/config.toml" <<END
[source.crates-io]
replace-with = "vendored-sources"
[source.vendored-sources]
directory = "$PWD/vendor"
END

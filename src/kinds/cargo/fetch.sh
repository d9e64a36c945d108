#!/bin/sh
# Collects the crates of Cargo.lock in $OUT. A registry's stay as published, since every Cargo unpacks them differently.
set -eu
export CARGO_RESOLVER_INCOMPATIBLE_RUST_VERSIONS=fallback
cargo vendor --versioned-dirs --respect-source-config "$HOME/vendor" >"$HOME/sources.toml"

mkdir "$OUT/crates" "$OUT/vendor"
for directory in "$HOME"/vendor/*/; do
	[ -d "$directory" ] || continue
	name=$(basename "$directory")
	crate=$(find "$HOME/.cargo/registry/cache" -name "$name.crate" -print -quit 2>/dev/null || :)
	if [ -n "$crate" ] && ! grep -q '"package":null' "$directory/.cargo-checksum.json"; then
		cp "$crate" "$OUT/crates"
	else
		mv "$directory" "$OUT/vendor"
	fi
done

# Which git repositories and other registries the crates stand in for.
awk '/^\[/ { wanted = /^\[source\."/ } wanted && NF' "$HOME/sources.toml" >"$OUT/sources.toml"

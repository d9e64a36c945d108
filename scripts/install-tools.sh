#!/bin/sh
# Usage: install-tools.sh PACKAGE...
# Installs those of the Debian packages that are missing, for the tests, the linter or the benchmark.
set -eu
missing=
for package; do
	[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing" >&2
sudo=sudo
[ "$(id -u)" != 0 ] || sudo=
$sudo apt-get -qq update || echo "apt-get update reported errors; going on." >&2
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq -y --no-install-recommends install $missing >/dev/null

#!/bin/bash
# Usage: contents.sh OUTPUT INDEX...
# Keeps the lines of Debian's Contents indexes that a build could be looking for.
set -euo pipefail
export LC_ALL=C
output=$1
shift
/usr/lib/apt/apt-helper cat-file "$@" |
	grep -E '^(usr/)?(s?bin|include|lib|share/(pkgconfig|cmake|aclocal|vala|perl5|gir-1\.0))' |
	grep -E '^(usr/)?s?bin/|^usr/(lib/gcc/.*/)?include/|\.(pc|m4|vapi|gir|pm)[[:space:]]|[Cc]onfig\.cmake[[:space:]]|/lib[^/]*\.(so|a)[[:space:]]|^usr/lib/python3/dist-packages/[^/]*(/__init__\.py|/METADATA|/PKG-INFO)?[[:space:]]' \
		>"$output.partial"
mv "$output.partial" "$output"

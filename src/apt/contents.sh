#!/bin/bash
# Usage: contents.sh OUTPUT INDEX...
# Keeps the lines of Debian's Contents indexes that a build could be looking for.
set -euo pipefail
export LC_ALL=C
output=$1
shift
/usr/lib/apt/apt-helper cat-file "$@" |
	grep -E '^(usr/)?(s?bin|include|lib|share/(pkgconfig|cmake|aclocal|vala|perl|lua|rubygems|gir-1\.0))' |
	grep -E '^(usr/)?s?bin/|^usr/(lib/gcc/.*/)?include/|\.(pc|m4|vapi|gir|pm|rb|lua)[[:space:]]|[Cc]onfig\.cmake[[:space:]]|/lib[^/]*\.(so[0-9.]*|a)[[:space:]]|/(lua|ruby)/.*\.so[[:space:]]|^usr/lib/python3/dist-packages/[^/]*(/__init__\.py|/METADATA|/PKG-INFO)?[[:space:]]' \
		>"$output.partial"
mv "$output.partial" "$output"

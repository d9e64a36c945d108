#!/bin/bash
# Usage: contents.sh OUTPUT INDEX...
# Keeps the lines of Debian's Contents indexes that a build could be looking for, each after a key, and sorted by that.
# A key is a name's first word, as keyOf in build-files.ts makes it.
set -euo pipefail
export LC_ALL=C
output=$1
shift
# shellcheck disable=SC2016
/usr/lib/apt/apt-helper cat-file "$@" |
	grep -E '^(usr/)?(s?bin|include|lib|share/(pkgconfig|cmake|aclocal|vala|perl|lua|rubygems|gir-1\.0))' |
	grep -E '^(usr/)?s?bin/|^usr/(lib/gcc/.*/)?include/|\.(pc|m4|vapi|gir|typelib|pm|rb|lua)[[:space:]]|[Cc]onfig\.cmake[[:space:]]|/lib[^/]*\.(so[0-9.]*|a)[[:space:]]|/(lua|ruby)/.*\.so[[:space:]]|^usr/lib/python3/dist-packages/[^/]*(/__init__\.py|/METADATA|/PKG-INFO)?[[:space:]]' |
	perl -ne '
		my ($path, $packages) = /^(\S+)\s+(\S+)$/ or next;
		my @names = $path =~ m{([^/]+)$};
		push @names, $1 if $path =~ m{([^/]+)/(?:__init__\.py|METADATA|PKG-INFO|init\.lua)$} || $path =~ m{^usr/bin/[a-z]+\.(.+)};
		print lc($_) =~ s/^[^a-z0-9]*([a-z0-9]*).*/$1/r =~ s/(?:config)+$//r, " $path $packages\n" for @names;
	' | sort --unique --temporary-directory="${output%/*}" >"$output.partial"
rm -f "${output%-*}"-[0-9]
mv "$output.partial" "$output"

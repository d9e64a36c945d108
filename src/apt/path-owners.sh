#!/bin/bash
# Usage: path-owners.sh INDEX...
# Prints the lines of Debian's Contents indexes that hold one of the lines of standard input.
set -uo pipefail
export LC_ALL=C
exec 3<&0
/usr/lib/apt/apt-helper cat-file "$@" | { grep -aF -f <(cat <&3) || [ $? = 1 ]; }

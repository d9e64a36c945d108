#!/bin/sh
# Succeeds if one of these Packages indexes lists dpkg.
/usr/lib/apt/apt-helper cat-file "$@" 2>/dev/null | grep -qx 'Package: dpkg'

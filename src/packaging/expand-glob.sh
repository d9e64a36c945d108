#!/bin/sh
# Prints the paths that match the pattern in $1, each closed by a NUL. Nothing else in it is expanded.
IFS=
# shellcheck disable=SC2086
printf '%s\0' $1

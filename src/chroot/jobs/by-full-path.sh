#!/bin/sh
# Is put where upstream calls a system command by its full path. During the install step, it leads to the stand-in.
[ -z "${SWIRL_STAND_INS-}" ] || exec "$SWIRL_STAND_INS/${0##*/}" "$@"
exec "$0.swirlbuild" "$@"

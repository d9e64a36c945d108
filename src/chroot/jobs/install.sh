# shellcheck shell=sh
# Makes a layer: the base's difference from a root that satisfies a recipe.
open_root
share_repository
apt_install satisfy "$REQUIRED" ${FORBIDDEN:+"$FORBIDDEN"}
keep_root

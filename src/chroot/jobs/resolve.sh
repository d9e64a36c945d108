# shellcheck shell=sh
# Asks apt what it would install to satisfy a recipe.
open_root
share_repository
in_root apt-get --simulate satisfy "$REQUIRED" ${FORBIDDEN:+"$FORBIDDEN"} >"$SLOT/simulation" || {
	cat "$SLOT/simulation"
	exit 1
}
list_downloads satisfy "$REQUIRED" ${FORBIDDEN:+"$FORBIDDEN"} >"$SLOT/downloads"

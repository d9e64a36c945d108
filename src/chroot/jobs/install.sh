# shellcheck shell=sh
# Makes a layer: the difference of the root below from one that satisfies a recipe.
open_root
share_repository
keep_layer() {
	keep_root
	# Which packages apt takes for asked-for depends on how they came, and means nothing in a build.
	rm -f "$SLOT/rootfs/var/lib/apt/extended_states"
}
if [ -z "$GROWN_FROM" ]; then
	apt_install satisfy "$REQUIRED" ${FORBIDDEN:+"$FORBIDDEN"}
	keep_layer
	exit
fi

# What is installed already would sway apt's choices, so it is told those that it made for the bare base.
set --
while read -r relation; do set -- "$@" "$relation"; done <"$SLOT/changes"
apt_install satisfy "$@"

# The root has to be the same as a fresh one, where the packages might have come in another order. That shows in what
# several of them write to, such as the numbers of users in /etc/passwd, and in a tie between alternatives.
differs() {
	echo "The order of installing matters for $1, so the layer is made anew."
	exit 1
}
base=bases/${GROWN_FROM#layers/}
base=${base%%-*}/rootfs
for layer in $GROWN_FROM; do
	(cd "$SLOT/rootfs" && find etc -type f ! -name '*-' ! -name ld.so.cache ! -path 'etc/apt/*' ! -name hosts ! -name resolv.conf) |
		while IFS='' read -r path; do
			[ ! -f "$layer/$path" ] || cmp -s "$layer/$path" "$ROOT/$path" || cmp -s "$layer/$path" "$base/$path" || differs "/$path"
		done
	for record in "$SLOT/rootfs/var/lib/dpkg/alternatives"/*; do
		path=${record#"$SLOT/rootfs/"}
		if [ -f "$layer/$path" ] && ! cmp -s "$layer/$path" "$record"; then
			[ "$(grep -xE -e '-?[0-9]+' "$record" | sort -rn | head -n 2 | uniq -d)" = '' ] || differs "the alternative ${record##*/}"
		fi
	done
done
keep_layer

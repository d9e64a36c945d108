#!/bin/sh
# What npm runs before it packs this checkout, or installs it from a git URL.
set -eu
sh "$(dirname "$0")/bootstrap.sh"

# For "npm install -g GIT-URL", npm prepares a temporary clone with a nested install that inherits -g. That turns the
# destination into a link to the clone, which npm unpacks through and then deletes. So put a directory back.
destination=${npm_config_global_prefix:-}/lib/node_modules/swirlbuild
case $PWD in
*/_cacache/tmp/git-clone*)
	if [ -L "$destination" ] && [ "$(readlink -f "$destination")" = "$(pwd -P)" ]; then
		rm "$destination"
		mkdir "$destination"
	fi
	;;
esac

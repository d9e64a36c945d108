#!/bin/sh
# Stands in for pnpm, Yarn and Bun in a project's scripts, where npm has installed the packages already.
while [ "${1#-}" != "${1-}" ]; do shift; done
case ${1-install} in
install | i) exit 0 ;;
exec | dlx | x) shift && exec "$@" ;;
run) shift ;;
esac
name=$1
shift
[ "$(npm pkg get "scripts[$name]")" = '{}' ] || exec npm run "$name" -- "$@"
exec "$name" "$@"

#!/bin/sh
# Lints all code, tests included.
set -eu
cd "$(dirname "$0")/.."
npx eslint .
npx prettier --log-level warn --check .
git ls-files -co --exclude-standard '*.sh' '*.bash' buildswirl .ci/run infrastructure/bin infrastructure/pbuilder/hooks \
	src/chroot/jobs/pbuilderrc src/chroot/jobs/tools/dpkg-* '*swirls/*/test' '*swirls/*/debian/*inst' '*swirls/*/debian/*rm' | xargs shellcheck --external-sources
# A buildfile's variables are read, and its hooks' variables set, by buildswirl.
shellcheck --shell=dash --exclude=SC2034,SC2154 swirls/*/build unmaintained-swirls/*/build infrastructure/templates/build.template
sh scripts/perl-files.sh | xargs perlcritic --quiet --severity 5 --exclude RequireFilenameMatchesPackage
# Perl's own warnings would end up in users' logs.
for file in $(sh scripts/perl-files.sh); do
	if perl -Isrc/checks/staged -MSwirl::Package -c "$file" 2>&1 | grep -v 'syntax OK$\|redefined\|used only once'; then exit 1; fi
done

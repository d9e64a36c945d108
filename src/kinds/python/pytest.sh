#!/bin/bash
# Runs dh_auto_test for a Python project. Having no tests, which pytest and unittest report with status 5, is no failure.
set -o pipefail
# unittest would import each package in search of some, though what those need is for run time.
[ -n "$(find . -path ./debian -prune -o \( -name 'test*.py' -o -name '*_test.py' -o -name conftest.py \) -print -quit)" ] || exit 0
log=debian/swirlbuild-pytest.log
dh_auto_test "$@" 2>&1 | tee $log || grep -q '^E: pybuild .* failed with: exit code=5:' $log

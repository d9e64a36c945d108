#!/bin/bash
# Runs dh_auto_test for a Python project. Having no tests, which pytest and unittest report with status 5, is no failure.
set -o pipefail
log=debian/swirlbuild-pytest.log
dh_auto_test "$@" 2>&1 | tee $log || grep -q '^E: pybuild .* failed with: exit code=5:' $log

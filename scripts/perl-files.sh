#!/bin/sh
# Lists the Perl that runs in build roots.
git ls-files -co --exclude-standard '*.p[lm]' src/checks/staged/installed src/checks/staged/finished src/checks/staged/leftovers

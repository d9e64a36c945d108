export PYBUILD_DESTDIR = $(SWIRL_STAGING)
# A tarball has no git history to take the version from.
export SETUPTOOLS_SCM_PRETEND_VERSION = $(SWIRL_VERSION)
export PDM_BUILD_SCM_VERSION = $(SWIRL_VERSION)

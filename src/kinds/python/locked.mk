# A tarball has no git history to take the version from.
export SETUPTOOLS_SCM_PRETEND_VERSION = $(SWIRL_VERSION)
export PDM_BUILD_SCM_VERSION = $(SWIRL_VERSION)
export POETRY_DYNAMIC_VERSIONING_BYPASS = $(SWIRL_VERSION)
export UV_DYNAMIC_VERSIONING_BYPASS = $(SWIRL_VERSION)
export PBR_VERSION = $(SWIRL_VERSION)

# What upstream's tests need is not among the dependencies.
override_dh_auto_configure override_dh_auto_build override_dh_auto_test:

override_dh_auto_install:
	sh debian/swirlbuild-environment.sh $(SWIRL_DIRECTORY) $(SWIRL_DEPENDENCIES) $(SWIRL_STAGING) /$(SWIRL_AS_PUBLISHED)

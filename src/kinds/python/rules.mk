export PYBUILD_DESTDIR = $(SWIRL_STAGING)
# A tarball has no git history to take the version from.
export SETUPTOOLS_SCM_PRETEND_VERSION = $(SWIRL_VERSION)
export PDM_BUILD_SCM_VERSION = $(SWIRL_VERSION)
SWIRL_TEST = bash debian/swirlbuild-pytest.sh

# setuptools would take debian/ for one of the project's own packages, so it builds from links to the rest.
SWIRL_SYSTEM += --sourcedirectory=.swirlbuild-python

execute_before_dh_auto_configure:
	@mkdir -p .swirlbuild-python
	@find . -mindepth 1 -maxdepth 1 ! -name debian ! -name '.swirlbuild-*' -exec cp -alf -t .swirlbuild-python {} +

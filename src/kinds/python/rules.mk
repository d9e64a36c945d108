export PYBUILD_DESTDIR = $(SWIRL_STAGING)
# A tarball has no git history to take the version from.
export SETUPTOOLS_SCM_PRETEND_VERSION = $(SWIRL_VERSION)
export PDM_BUILD_SCM_VERSION = $(SWIRL_VERSION)
SWIRL_TEST = bash debian/swirlbuild-pytest.sh

# setuptools would take debian/ for one of the project's own packages, so it builds from links to the rest.
SWIRL_SYSTEM := --buildsystem=pybuild --sourcedirectory=.swirlbuild-python$(filter-out /.,/$(SWIRL_DIRECTORY))

execute_before_dh_auto_configure:
	@mkdir -p .swirlbuild-python
	@find . -mindepth 1 -maxdepth 1 ! -name debian ! -name '.swirlbuild-*' -exec cp -alf -t .swirlbuild-python {} +
# An older hatchling refuses a classifier for a Python that it has not heard of.
	@! grep -qs hatchling $(SWIRL_DIRECTORY)/pyproject.toml || sed -i -E \
		's/.Programming Language :: Python :: 3\.(1[3-9]|[2-9][0-9]).,?//g' .swirlbuild-python/$(SWIRL_DIRECTORY)/pyproject.toml

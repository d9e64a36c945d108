# What upstream's tests need is not among the dependencies.
override_dh_auto_configure override_dh_auto_test:

override_dh_auto_build:
	sh debian/swirlbuild-environment.sh $(SWIRL_DIRECTORY) $(SWIRL_DEPENDENCIES) /$(SWIRL_AS_PUBLISHED)

override_dh_auto_install:
	mkdir -p $(SWIRL_STAGING)
	cp -al $(SWIRL_DEPENDENCIES)/staged/. $(SWIRL_STAGING)

# What upstream's tests need is not among the dependencies.
override_dh_auto_configure override_dh_auto_build override_dh_auto_test:

override_dh_auto_install:
	sh debian/swirlbuild-environment.sh $(SWIRL_DIRECTORY) $(SWIRL_DEPENDENCIES) $(SWIRL_STAGING) /$(SWIRL_AS_PUBLISHED)

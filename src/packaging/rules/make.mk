override_dh_auto_build override_dh_auto_test:
	bash debian/swirlbuild-make.sh $(@:override_dh_auto_%=%) $(SWIRL_STAGING) $(SWIRL_MAKE_ARGS)

# fakeroot, because some install rules change owners.
override_dh_auto_install:
	fakeroot bash debian/swirlbuild-make.sh install $(SWIRL_STAGING) $(SWIRL_MAKE_ARGS)

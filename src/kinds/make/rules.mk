override_dh_auto_build override_dh_auto_test:
	bash debian/swirlbuild-make.sh $(@:override_dh_auto_%=%) $(SWIRL_STAGING) $(SWIRL_DIRECTORY) $(SWIRL_MAKE_ARGS)

override_dh_auto_install:
	$(SWIRL_AS_ROOT) bash debian/swirlbuild-make.sh install $(SWIRL_STAGING) $(SWIRL_DIRECTORY) $(SWIRL_MAKE_ARGS)

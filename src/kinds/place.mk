override_dh_auto_configure override_dh_auto_build override_dh_auto_test:

ifeq ($(filter noautoreconf,$(SWIRL_OPTIONS)),)
override_dh_autoreconf:
endif

override_dh_auto_install:
	$(SWIRL_BEFORE_PLACING)
	bash debian/swirlbuild-place.sh $(SWIRL_DIRECTORY) $(SWIRL_STAGING) <debian/swirlbuild-placements

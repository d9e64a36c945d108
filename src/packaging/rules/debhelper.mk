SWIRL_CONFIGURE = dh_auto_configure

override_dh_auto_configure:
	$(SWIRL_CONFIGURE) $(SWIRL_SYSTEM) -- $(SWIRL_CONFIGURE_DEFAULTS) $(SWIRL_CONFIGURE_ARGS)

override_dh_auto_build override_dh_auto_test:
	$(@:override_%=%) $(SWIRL_SYSTEM) -- $(SWIRL_MAKE_ARGS)

# fakeroot, because some install rules change owners.
override_dh_auto_install:
	fakeroot dh_auto_install $(SWIRL_SYSTEM) -- $(SWIRL_MAKE_ARGS)

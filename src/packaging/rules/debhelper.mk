SWIRL_CONFIGURE = dh_auto_configure

override_dh_auto_configure:
	$(SWIRL_CONFIGURE) $(SWIRL_SYSTEM) -- $(SWIRL_CONFIGURE_DEFAULTS) $(SWIRL_CONFIGURE_ARGS)

override_dh_auto_build override_dh_auto_test:
	$(@:override_%=%) $(SWIRL_SYSTEM) -- $(SWIRL_MAKE_ARGS)

override_dh_auto_install:
	$(SWIRL_AS_ROOT) dh_auto_install $(SWIRL_SYSTEM) -- $(SWIRL_MAKE_ARGS)

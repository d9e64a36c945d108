SWIRL_CONFIGURE = dh_auto_configure
SWIRL_TEST = dh_auto_test

override_dh_auto_configure:
	$(SWIRL_CONFIGURE_FIRST) $(SWIRL_CONFIGURE) $(SWIRL_SYSTEM) -- $(SWIRL_CONFIGURE_DEFAULTS) $(SWIRL_CONFIGURE_ARGS)

override_dh_auto_build:
	dh_auto_build $(SWIRL_SYSTEM) -- $(SWIRL_MAKE_ARGS)

override_dh_auto_test:
	$(SWIRL_TEST) $(SWIRL_SYSTEM) -- $(SWIRL_MAKE_ARGS)

override_dh_auto_install:
	$(SWIRL_AS_ROOT) dh_auto_install $(SWIRL_SYSTEM) -- $(SWIRL_MAKE_ARGS)

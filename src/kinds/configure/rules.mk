override_dh_auto_configure:
	cd $(SWIRL_DIRECTORY) && sh $(CURDIR)/debian/swirlbuild-configure.sh $(SWIRL_CONFIGURE_ARGS)

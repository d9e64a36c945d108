override_dh_auto_configure:
	sh debian/swirlbuild-configure.sh $(SWIRL_CONFIGURE_ARGS)

ifeq ($(filter noautoreconf,$(SWIRL_OPTIONS)),)
override_dh_autoreconf:
	sh debian/swirlbuild-autoreconf.sh
endif

# Zip files lose the executable bit.
execute_before_dh_auto_configure:
	chmod +x configure

ifeq ($(filter noautoreconf,$(SWIRL_OPTIONS)),)
override_dh_autoreconf:
	sh debian/swirlbuild-autoreconf.sh $(SWIRL_DIRECTORY)
endif

# Zip files lose the executable bit.
execute_before_dh_auto_configure:
	@chmod +x $(SWIRL_DIRECTORY)/configure

# A configure from before Autoconf 2.70 rejects --runstatedir, which debhelper passes from level 11 on.
SWIRL_CONFIGURE = $(if $(shell grep -ls -e --runstatedir $(SWIRL_DIRECTORY)/configure),,DH_COMPAT=10) dh_auto_configure
SWIRL_CONFIGURE_DEFAULTS = --libexecdir=/usr/libexec

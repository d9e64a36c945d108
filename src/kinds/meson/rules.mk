# debhelper forbids downloading wraps. They are allowed once it has turned out that the project cannot do without.
ifneq ($(SWIRL_FETCHES),)
SWIRL_CONFIGURE_FIRST = dh_auto_configure $(SWIRL_SYSTEM) -- $(SWIRL_CONFIGURE_ARGS) ||
SWIRL_CONFIGURE_DEFAULTS = --wrap-mode=default
endif

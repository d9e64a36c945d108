# debhelper turns FetchContent off. If fetching fails, the project may still do without.
ifneq ($(SWIRL_FETCHES),)
SWIRL_CONFIGURE_FIRST = dh_auto_configure $(SWIRL_SYSTEM) -- -DFETCHCONTENT_FULLY_DISCONNECTED=OFF $(SWIRL_CONFIGURE_ARGS) ||
endif

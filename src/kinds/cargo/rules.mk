SWIRL_CARGO = cd $(SWIRL_DIRECTORY) && cargo $(@:override_dh_auto_%=%) --release --target-dir $(CURDIR)/target $(SWIRL_MAKE_ARGS)

override_dh_auto_configure:

# The programs are set aside, as the tests link them again with the features of their own dependencies.
override_dh_auto_build:
	@sh debian/swirlbuild-cache.sh restore
	$(SWIRL_CARGO)
	$(call SWIRL_TAKE_PROGRAMS,debian/swirlbuild-programs)
	@sh debian/swirlbuild-cache.sh save

override_dh_auto_test:
	$(SWIRL_CARGO)
	@sh debian/swirlbuild-cache.sh save

# A swirl's own build step sets nothing aside.
override_dh_auto_install:
	$(if $(wildcard debian/swirlbuild-programs/*),install -D -t $(SWIRL_STAGING)/usr/bin debian/swirlbuild-programs/*,$(call SWIRL_TAKE_PROGRAMS,$(SWIRL_STAGING)/usr/bin))

# By custom, xtask is a workspace's own build script.
SWIRL_TAKE_PROGRAMS = find target/release -maxdepth 1 -type f -executable ! -name '*.so' ! -name xtask -exec install -D -t $(1) {} +

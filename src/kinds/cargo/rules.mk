override_dh_auto_configure:

override_dh_auto_build override_dh_auto_test:
	cd $(SWIRL_DIRECTORY) && cargo $(@:override_dh_auto_%=%) --release --target-dir $(CURDIR)/target $(SWIRL_MAKE_ARGS)

override_dh_auto_install:
	find target/release -maxdepth 1 -type f -executable ! -name '*.so' -exec install -D -t $(SWIRL_STAGING)/usr/bin {} +

execute_after_dh_update_autotools_config:
	sh debian/swirlbuild-history.sh $(SWIRL_TAG)

# It calls debian/swirlbuild-manager.sh.
execute_after_dh_auto_build:
	sh debian/swirlbuild-npm.sh $(SWIRL_DIRECTORY) $(SWIRL_NODE_SCRIPT)

SWIRL_BEFORE_PLACING = sh debian/swirlbuild-node.sh $(SWIRL_DIRECTORY) $(SWIRL_STAGING)/$(SWIRL_AS_PUBLISHED)

export npm_config_offline = true
SWIRL_USE_DEPENDENCIES = cp -al $(SWIRL_DEPENDENCIES)/tree/. $(SWIRL_DIRECTORY)

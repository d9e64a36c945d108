export npm_config_offline = true
SWIRL_USE_DEPENDENCIES = cp -al --remove-destination $(SWIRL_DEPENDENCIES)/tree/. $(SWIRL_DIRECTORY)
# It is there only with VENDOR=runtime.
export SWIRL_RUNTIME = $(SWIRL_DEPENDENCIES)/runtime/node

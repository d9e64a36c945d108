export CARGO_NET_OFFLINE = true
SWIRL_USE_DEPENDENCIES = sh debian/swirlbuild-vendor.sh $(SWIRL_DEPENDENCIES)

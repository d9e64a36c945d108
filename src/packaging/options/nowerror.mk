# Upstream's flags come last or replace ours, so they are changed on their way to the compiler.
SWIRL_LENIENT := $(CURDIR)/debian/swirlbuild-lenient
export PATH := $(SWIRL_LENIENT):$(subst $(SWIRL_LENIENT):,,$(PATH))

execute_before_dh_autoreconf:
	@mkdir -p $(SWIRL_LENIENT)
	@for name in cc c++ gcc g++ $(DEB_HOST_GNU_TYPE)-gcc $(DEB_HOST_GNU_TYPE)-g++; do \
		install debian/swirlbuild-lenient.sh $(SWIRL_LENIENT)/$$name; done

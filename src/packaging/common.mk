SWIRL_GO_ON = echo "swirlbuild: warning: $(@:override_%=%) failed; going on without it" >&2
# Some install rules change owners. With an older control file, the whole step runs under fakeroot already.
SWIRL_AS_ROOT = $(if $(FAKEROOTKEY),,fakeroot) sh debian/swirlbuild-install.sh $(SWIRL_STAGING)
# A file with a payload is named in that list.
SWIRL_SPARING = xargs -0 -a debian/swirlbuild-checks/spared

# buildswirl's own roots have the add-on. This is for a build anywhere else.
ifeq ($(DH_EXTRA_ADDONS),)
export DH_EXTRA_ADDONS = swirlbuild
export PERL5LIB := $(CURDIR)/debian/swirlbuild-checks$(addprefix :,$(PERL5LIB))
endif

# For a package that is named like one of the files in debian/.
ifeq ($(SWIRL_STAGING),debian/swirlbuild-staging)
export DH_OPTIONS += --tmpdir=$(SWIRL_STAGING)
endif

SWIRL_SYSTEM += $(addprefix --sourcedirectory=,$(filter-out .,$(SWIRL_DIRECTORY)))

ifneq ($(SWIRL_DEPENDENCIES),)
execute_before_dh_update_autotools_config:
	mkdir -p $(SWIRL_DEPENDENCIES)
	tar -xf debian/swirlbuild-dependencies.tar -C $(SWIRL_DEPENDENCIES)
	$(SWIRL_USE_DEPENDENCIES)
endif

ifeq ($(SWIRL_AS_PUBLISHED),)
# These steps only polish a package, so they must not sink one.
override_dh_dwz:
	@$(SWIRL_SPARING) dh_dwz || $(SWIRL_GO_ON)

override_dh_strip:
	@$(SWIRL_SPARING) dh_strip || $(SWIRL_GO_ON)

override_dh_strip_nondeterminism:
ifeq ($(filter nostrip,$(SWIRL_OPTIONS)),)
	@$(SWIRL_SPARING) dh_strip_nondeterminism || $(SWIRL_GO_ON)
endif

# Prebuilt programs bring libraries of their own, in places of their own.
override_dh_shlibdeps:
	@dh_shlibdeps || dh_shlibdeps \
		-l"$$(find $(SWIRL_STAGING) -name '*.so*' -printf '$(CURDIR)/%h\n' | sort -u | paste -sd:):" -- --ignore-missing-info
else
# What others built stays byte for byte as it is, and the libraries in that directory are nobody else's business.
override_dh_dwz override_dh_strip override_dh_strip_nondeterminism override_dh_makeshlibs:

override_dh_fixperms:
	dh_fixperms -X$(SWIRL_AS_PUBLISHED)/

override_dh_shlibdeps:
	@bash debian/swirlbuild-shlibdeps.sh $(SWIRL_STAGING) $(SWIRL_PACKAGE)

# Such programs are large, and the usual level would take most of the build's time.
override_dh_builddeb:
	dh_builddeb -- -z1
endif

override_dh_missing:
ifeq ($(SWIRL_STAGING),debian/tmp)
	dh_missing --list-missing
endif

ifneq ($(filter noautoreconf,$(SWIRL_OPTIONS)),)
override_dh_autoreconf:
endif

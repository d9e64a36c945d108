# In place of debhelper's sequence, most of which would change the vendor's files or add to its scripts.
.PHONY: build build-arch build-indep binary binary-arch binary-indep
build build-arch build-indep: ;

binary binary-arch binary-indep:
	dh_prep
	sh debian/swirlbuild-repack.sh $(SWIRL_DIRECTORY) $(SWIRL_STAGING) $(SWIRL_PACKAGE)
	dh_install
	dh_gencontrol
	debian/swirlbuild-checks/finished
	dh_md5sums
	dh_builddeb -- -z1

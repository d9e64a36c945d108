# -Wformat stays, and so do the other hardening flags.
export DEB_CFLAGS_MAINT_STRIP += -Werror=format-security
export DEB_CXXFLAGS_MAINT_STRIP += -Werror=format-security

export const MAIN_C = '#include <stdio.h>\nint main(void) { puts(GREETING); return 0; }\n';
export const PLAIN_C = `#define GREETING "it works"\n${MAIN_C}`;

export const MAKE_PROJECT = {
  'demo.c': PLAIN_C,
  Makefile: 'PREFIX = /usr/local\ndemo: demo.c\ninstall: demo\n\tinstall -D demo $(DESTDIR)$(PREFIX)/bin/demo\n',
};

/** A swirl's own rules that run `script` in the chroot, in place of a build. */
export function rulesRunning(script) {
  return {
    'debian/rules': '#!/usr/bin/make -f\n%:\n\tdh $@\noverride_dh_auto_build:\n\tsh -e debian/probe\n',
    'debian/probe': script,
  };
}

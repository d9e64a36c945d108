import { calledTools } from '../c-sources.js';
import type { Kind } from '../kind.js';
import { anyMakefile, MAKEFILES } from '../make/make.js';

export const handWrittenConfigure: Kind = {
  id: 'configure',
  name: 'configure script',
  fits: ({ source }) =>
    source.isExecutable('configure') ||
    (source.has('configure') && !source.has(...MAKEFILES, 'CMakeLists.txt', 'meson.build')),
  wishes: anyMakefile.wishes,
  plan: ({ source }) => ({ tools: calledTools(source, source.text('configure')) }),
  rules: ['configure/rules.mk', 'make/rules.mk'],
};

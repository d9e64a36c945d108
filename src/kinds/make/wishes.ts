import { liveLines, namesOtherSystem, type Judge, type Syntax } from '../conditions.js';
import type { Wish } from '../kind.js';
import { allCaptures, namesIn, wish } from '../reading.js';

// $(shell pkg-config --libs gtk+-3.0)
const PKG_CONFIG_CALL = /(?:pkg-config|pkgconf|PKG_?CONFIG[)}])[ \t]+(--[^`)|;&>\n]*)/g;
// LDLIBS = -lz
const LINKED_LIBRARY = /(?:^|[\s="'])-l([A-Za-z][\w+.-]*)/gm;
// A tab, then: scdoc <foo.1.scd >foo.1
const RECIPE_COMMAND = /^\t[@-]*([a-z][\w+-]+)\s/gm;
// A rule with its recipe, for working on the project rather than building it: lint, dist-zip, update-po
const MAINTAINERS_RULE =
  /^(?:[\w.-]*[-_.])?(?:lint|format|fmt|style|indent|tidy|analy[sz]e|cppcheck|shellcheck|spell\w*|cov\w*|lcov|gcov|valgrind|memcheck|fuzz|bench\w*|profile|debug|dist\w*|release|tarball|package|deb|rpm|docker|upload|deploy|publish|sign|tags|TAGS|ctags|cscope|watch|update|win\w*|mingw\w*|macos|osx|android|wasm|uninstall|\w*clean)(?:[-_][\w.-]*)?[ \t]*:(?!=).*(?:\n(?:\t.*|[ \t]*$))*/gm;
// A rule that is named for an action, and not for one that packaging asks for.
const LONE_RULE =
  /^(?!(?:all|default|build|install|test|check)\b)([a-z][a-z_-]*)[ \t]*:(?!=).*(?:\n(?:\t.*|[ \t]*$))*/gm;

const SYNTAX: Syntax = {
  opening: /^ *(if(?:n?eq|n?def)?\b.*)/,
  alternative: /^ *else\s+(if.*)/,
  otherwise: /^ *else\b/,
  closing: /^ *endif\b/,
};

function judgeIn(makefile: string): Judge {
  const defaultOf = (name: string): string | undefined =>
    allCaptures(new RegExp(String.raw`^\s*${name}[ \t]*[:?+]*=[ \t]*(.*)`, 'gm'), makefile).reduce<string | undefined>(
      // One that is set twice, or computed, is beyond reading.
      (_, value, index) => (index > 0 || value.includes('$') ? undefined : value.trim()),
      undefined,
    );
  return (condition) => {
    const [, not, left = '', right = ''] = /^if(n?)eq\s*\((.*),\s*(.*?)\s*\)\s*$/.exec(condition) ?? [];
    if (not === undefined)
      return /^if(def)?\s/.test(condition) && namesOtherSystem(condition.replaceAll('_', ' ')) ? false : undefined;
    // ifneq (,$(findstring MINGW,$(UNAME)))
    const isSearch = /findstring|filter/.test(condition) && (/\(\s*,/.test(condition) || right === '');
    if (namesOtherSystem(condition)) return (not === 'n') !== isSearch;
    if (/\blinux\b/i.test(condition)) return (not === 'n') === isSearch;
    const [, name] = /^\$[({](\w+)[)}]$/.exec(left.trim()) ?? [];
    const value = name && defaultOf(name);
    return value === undefined || right.includes('$') ? undefined : (value === right) !== (not === 'n');
  };
}

export function makefileWishes(text: string): Wish[] {
  const { sure, possible } = liveLines(
    text
      .replace(MAINTAINERS_RULE, (rule) => (isWanted(rule, text) ? rule : ''))
      .replace(LONE_RULE, (rule, name: string) => (isWanted(rule, text) || isReached(name, text) ? rule : '')),
    SYNTAX,
    judgeIn(text),
  );
  const linked = (lines: string, required: boolean): Wish[] => [
    ...allCaptures(PKG_CONFIG_CALL, lines).flatMap((args) =>
      namesIn(args).map((name) => wish('pkg-config module', name, required && !/--exists/.test(args))),
    ),
    ...allCaptures(LINKED_LIBRARY, lines).map((name) => ({ ...wish('library', name, false), isLinked: required })),
  ];
  return [
    ...linked(sure, true),
    ...linked(possible, false),
    ...allCaptures(RECIPE_COMMAND, `${sure}\n${possible}`).map((name) => wish('command', name, false)),
    ...(/_TEXINFOS\b/.test(text) ? [wish('command', 'makeinfo', false)] : []),
  ];
}

/** Such a rule is part of the build after all if it comes first, or if `all` or `install` names it. */
function isWanted(rule: string, makefile: string): boolean {
  const name = rule.replace(/\s*:[^]*/, '');
  const first = /^([\w-][\w.-]*)[ \t]*:(?!=)/m.exec(makefile)?.[1];
  return (
    name === first ||
    allCaptures(/^(?:all|install|default)[ \t]*:(.*)/gm, makefile).some((list) => list.split(/\s+/).includes(name))
  );
}

/** Whether anything but its own rule and .PHONY names it, or it makes a program. */
function isReached(name: string, makefile: string): boolean {
  const rest = makefile.replace(new RegExp(String.raw`^(\.PHONY\b.*|${name}[ \t]*:.*(\n\t.*)*)`, 'gm'), '');
  const makesFile = new RegExp(String.raw`^${name}[ \t]*:.*(\n\t.*)*?\n\t.*(\$@|-o )`, 'm').test(makefile);
  return makesFile || new RegExp(String.raw`(?<![\w./-])${name}(?![\w./-])`).test(rest);
}

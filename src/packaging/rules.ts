import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { relationNames } from '../debian/relations.js';
import { asset } from '../files/assets.js';
import type { Kind } from '../kinds/kind.js';
import { detectKind, KINDS } from '../kinds/kinds.js';
import { SourceFiles } from '../kinds/source-files.js';
import { quoteWord } from '../text/shell-words.js';
import { addRelations, readControl, saveControl, type Control } from './control.js';
import { stagingDirectory } from './staging.js';
import type { Subject } from './subject.js';

export const SETTINGS_FILE = 'debian/swirlbuild.mk';

// Plain enough that a patch or hook written for dh_make's rules still finds what it looks for.
export const GENERATED_RULES = `#!/usr/bin/make -f

# Drives the detected build system. An override added below replaces one made there.
include ${SETTINGS_FILE}

%:
\tdh $@

`;

export interface Rules {
  /** What drives the build, for the user to read. */
  summary: string;
  /** Whether `debian/rules clean` runs first. It deletes files that upstream shipped, so only if the swirl speaks of it. */
  preClean: boolean;
  /** Variables that the recipe sets but its own rules cannot heed. */
  unheeded: string[];
}

/** Suits the generated rules to the source. This comes after patches and prebuild, which may add a build system. */
export function finishRules(subject: Subject): Rules {
  const { recipe, srcdir } = subject;
  const source = new SourceFiles(srcdir);
  const rules = source.text('debian/rules');
  const preClean = /^[^#\n]*clean\b/m.test(rules) || source.list('debian').some((name) => /(^|\.)clean$/.test(name));
  if (rules) chmodSync(join(srcdir, 'debian/rules'), 0o755);

  const control = readControl(subject);
  const isGenerated = rules.includes(SETTINGS_FILE);
  const staging = stagingDirectory(subject, control, isGenerated);

  if (!isGenerated) {
    rmSync(join(srcdir, SETTINGS_FILE), { force: true });
    const unheeded = (['CONFIGURE_ARGS', 'MAKE_ARGS'] as const).filter((name) => recipe[name].length > 0);
    return {
      summary: "the swirl's rules",
      preClean,
      unheeded: [...unheeded, ...recipe.OPTIONS.filter((option) => option === 'noautoreconf')],
    };
  }

  const chosenByHand = /^\tdh .*( -[SD]|--buildsystem|--sourcedir)/m.test(rules);
  const kind = chosenByHand ? undefined : detectKind(source);
  if (kind) addTools(subject, control, kind, source);
  const hasArguments = recipe.CONFIGURE_ARGS.length + recipe.MAKE_ARGS.length > 0;
  const parts = [
    'packaging/common.mk',
    ...(kind?.rules ?? (hasArguments ? ['debhelper.mk'] : [])).map((name) => `kinds/${name}`),
  ];
  const texts = parts.map((part) => {
    const text = readFileSync(asset(part), 'utf8');
    // A script that the rules call is beside them.
    for (const [, script = ''] of text.matchAll(/debian\/swirlbuild-(\w+\.sh)/g))
      copyFileSync(asset(join(dirname(part), script)), join(srcdir, `debian/swirlbuild-${script}`));
    return text;
  });
  writeFileSync(join(srcdir, SETTINGS_FILE), [variables(subject, control, kind, staging), ...texts].join('\n'));
  return { summary: kind?.name ?? '', preClean, unheeded: [] };
}

function addTools(subject: Subject, control: Control, kind: Kind, source: SourceFiles): void {
  const declared = relationNames(control.source.get('Build-Depends') ?? '');
  const isDeclared = (tool: string): boolean =>
    declared.some((name) => name === tool || KINDS.some(({ ownTools }) => ownTools?.[tool]?.test(name)));
  addRelations(
    control.source,
    'Build-Depends',
    (kind.tools?.(source) ?? []).filter((tool) => !isDeclared(tool)),
  );
  addRelations(control.main, 'Depends', kind.runDepends ?? []);
  saveControl(subject, control);
}

function variables({ recipe }: Subject, { main }: Control, kind: Kind | undefined, staging: string): string {
  const values = {
    SWIRL_PACKAGE: [main.get('Package') ?? ''],
    SWIRL_VERSION: [recipe.VERSION.typed],
    SWIRL_STAGING: [staging],
    SWIRL_SYSTEM: kind?.debhelper ? [`--buildsystem=${kind.debhelper}`] : [],
    SWIRL_OPTIONS: recipe.OPTIONS,
    SWIRL_CONFIGURE_ARGS: recipe.CONFIGURE_ARGS,
    SWIRL_MAKE_ARGS: recipe.MAKE_ARGS,
  };
  // "define" takes # and \ as they are. The $() keeps a word such as "endef" from being a directive.
  const define = ([name, words]: [string, readonly string[]]): string => {
    const text = words.map((word) => quoteWord(word.replaceAll('\n', ' '))).join(' ');
    return /^[\w +~./=-]*$/.test(text)
      ? `${name} = ${text}\n`
      : `define ${name}\n$()${text.replaceAll('$', '$$$$')}\nendef\n`;
  };
  return `# Written by swirlbuild, once prebuild has run.\n${Object.entries(values).map(define).join('')}`;
}

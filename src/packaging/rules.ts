import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { relationNames } from '../debian/relations.js';
import { asset } from '../files/assets.js';
import { quoteWord } from '../text/shell-words.js';
import { detectBuildSystem, type BuildSystem } from './build-systems.js';
import { addRelations, readControl, saveControl, type Control } from './control.js';
import { SourceFiles } from './source-files.js';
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
  const system = chosenByHand ? undefined : detectBuildSystem(source);
  if (system) addTools(subject, control, system, source);
  const hasArguments = recipe.CONFIGURE_ARGS.length + recipe.MAKE_ARGS.length > 0;
  const parts = ['common.mk', ...(system?.rules ?? (hasArguments ? ['debhelper.mk'] : []))];
  const texts = parts.map((name) => readFileSync(asset(`packaging/rules/${name}`), 'utf8'));
  writeFileSync(join(srcdir, SETTINGS_FILE), [variables(subject, control, system, staging), ...texts].join('\n'));
  for (const [, script = ''] of texts.join('').matchAll(/debian\/swirlbuild-(\w+\.sh)/g)) {
    copyFileSync(asset(`packaging/rules/${script}`), join(srcdir, `debian/swirlbuild-${script}`));
  }
  return { summary: system?.name ?? '', preClean, unheeded: [] };
}

// A recipe that names one of these has chosen its own toolchain.
const alternatives: Record<string, RegExp> = {
  'golang-go': /^(golang(-[\d.]+)?(-go|-any)?|gccgo.*)$/,
  cargo: /^(cargo-.*|rustup)$/,
};

function addTools(subject: Subject, control: Control, system: BuildSystem, source: SourceFiles): void {
  const declared = relationNames(control.source.get('Build-Depends') ?? '');
  const isDeclared = (tool: string): boolean =>
    declared.some((name) => name === tool || alternatives[tool]?.test(name));
  addRelations(
    control.source,
    'Build-Depends',
    (system.tools?.(source) ?? []).filter((tool) => !isDeclared(tool)),
  );
  addRelations(control.main, 'Depends', system.runDepends ?? []);
  saveControl(subject, control);
}

function variables({ recipe }: Subject, { main }: Control, system: BuildSystem | undefined, staging: string): string {
  const values = {
    SWIRL_PACKAGE: [main.get('Package') ?? ''],
    SWIRL_VERSION: [recipe.VERSION.typed],
    SWIRL_STAGING: [staging],
    SWIRL_SYSTEM: system?.debhelper ? [`--buildsystem=${system.debhelper}`] : [],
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

import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeChecks } from '../checks/checks.js';
import { unitsIn } from '../checks/units.js';
import { asset } from '../files/assets.js';
import { isLeftToDebhelper } from '../kinds/kinds.js';
import { toolEnvironment, type FullPlan } from '../kinds/planning.js';
import { SourceFiles } from '../kinds/source-files.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { quoteWord } from '../text/shell-words.js';
import { addRelations, readControl, saveControl, type Control } from './control.js';
import { applyPlan, planSource } from './plan.js';
import { stagingDirectory } from './staging.js';
import { writeStandIns } from './stand-ins.js';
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
  isGenerated: boolean;
  /** They are ours to the letter, and compile something before they install it. So a build can be resumed from there. */
  isResumable: boolean;
  /** The system commands that upstream's install step calls by their full paths. */
  standIns: string[];
  plan: FullPlan | undefined;
  /** Whether the build takes its dependencies from a distfile. */
  isLocked: boolean;
}

const OPTIONS_WITH_RULES = ['githistory', 'nowerror', 'noformatsecurity', 'lenientinstall'];
const DEPENDENCIES = '../swirlbuild-dependencies';

/** Suits the generated rules to the source. This comes after patches and prebuild, which may add a build system. */
export async function finishRules(task: Task, workspace: Workspace, subject: Subject): Promise<Rules> {
  const { recipe, srcdir } = subject;
  const top = new SourceFiles(srcdir);
  const rules = top.text('debian/rules');
  const preClean = /^[^#\n]*clean\b/m.test(rules) || top.list('debian').some((name) => /(^|\.)clean$/.test(name));
  if (rules) chmodSync(join(srcdir, 'debian/rules'), 0o755);

  const control = readControl(subject);
  const isGenerated = rules.includes(SETTINGS_FILE);
  const staging = stagingDirectory(subject, control, isGenerated);
  if (!isGenerated) {
    rmSync(join(srcdir, SETTINGS_FILE), { force: true });
    const lists = (['CONFIGURE_ARGS', 'MAKE_ARGS'] as const).filter((name) => recipe[name].length > 0);
    const others = (['KIND', 'SOURCE_SUBDIR', 'VENDOR'] as const).filter((name) => recipe[name]);
    const unheeded = [
      ...lists,
      ...others,
      ...recipe.OPTIONS.filter((option) => ['noautoreconf', ...OPTIONS_WITH_RULES].includes(option)),
    ];
    addChecks(subject, control, { isGenerated, staging, plan: undefined });
    return {
      summary: "the swirl's rules",
      preClean,
      unheeded,
      isGenerated,
      isResumable: false,
      standIns: [],
      plan: undefined,
      isLocked: false,
    };
  }

  const chosenByHand = /^\tdh .*( -[SD]|--buildsystem|--sourcedir)/m.test(rules);
  const planned = chosenByHand
    ? undefined
    : await planSource(task, workspace, subject, control, rules !== GENERATED_RULES);
  const { plan, isLocked = false } = planned ?? {};
  if (plan) applyPlan(subject, control, plan);
  const hasArguments = recipe.CONFIGURE_ARGS.length + recipe.MAKE_ARGS.length > 0 || recipe.SOURCE_SUBDIR !== '';
  const own = plan ? (plan.rules ?? plan.kind.rules) : hasArguments ? ['debhelper.mk'] : [];
  const parts = [...own, ...(isLocked ? [`${plan?.registry?.id}/locked.mk`] : [])].map((name) => `kinds/${name}`);
  const options = OPTIONS_WITH_RULES.filter((name) => recipe.OPTIONS.includes(name));
  if (options.includes('githistory')) {
    addRelations(control.source, 'Build-Depends', ['git']);
    saveControl(subject, control);
  }
  const texts = ['packaging/common.mk', ...options.map((name) => `packaging/options/${name}.mk`), ...parts].map(
    (part) => {
      const text = readFileSync(asset(part), 'utf8');
      // A script that the rules call is beside them.
      for (const [, script = ''] of text.matchAll(/debian\/swirlbuild-(\w+\.sh)/g))
        copyFileSync(asset(join(dirname(part), script)), join(srcdir, `debian/swirlbuild-${script}`));
      return text;
    },
  );
  const locked = isLocked ? `SWIRL_DEPENDENCIES := $(abspath ${DEPENDENCIES})\n` : '';
  writeFileSync(
    join(srcdir, SETTINGS_FILE),
    [variables(subject, control, plan, staging) + locked, ...texts].join('\n'),
  );
  addChecks(subject, control, { isGenerated, staging, plan });
  const compiles = plan ? (plan.kind.mayCompile ?? !plan.kind.isReadyMade) : isLeftToDebhelper(top);
  const isResumable = compiles && rules === GENERATED_RULES && !preClean;
  const standIns = texts.some((text) => text.includes('\t$(SWIRL_AS_ROOT)')) ? writeStandIns(top) : [];
  return { summary: plan?.kind.name ?? '', preClean, unheeded: [], isGenerated, isResumable, standIns, plan, isLocked };
}

function addChecks(
  { recipe, srcdir }: Subject,
  { main }: Control,
  { isGenerated, staging, plan }: Pick<Rules, 'isGenerated' | 'plan'> & { staging: string },
): void {
  const isPackaged = plan?.kind.isPackaged === true;
  writeChecks(recipe, srcdir, {
    main: main.get('Package') ?? recipe.PKGNAME,
    mayMend: isGenerated && !isPackaged,
    staging: staging === 'debian/tmp' ? undefined : staging,
    kind: plan?.kind.id,
    isAsPublished: isPackaged || plan?.variables?.SWIRL_AS_PUBLISHED !== undefined,
    units: plan?.kind.isReadyMade ? [] : unitsIn(new SourceFiles(srcdir)),
  });
}

function variables({ recipe }: Subject, { main }: Control, plan: FullPlan | undefined, staging: string): string {
  const values = {
    SWIRL_PACKAGE: [main.get('Package') ?? ''],
    SWIRL_VERSION: [recipe.VERSION.typed],
    // As upstream tags its releases, where SOURCE shows that.
    SWIRL_TAG: [
      `${/(\/|tag=)\d[^/]*$/.test(recipe.SOURCE?.url ?? '') ? '' : 'v'}${recipe.VERSION.typed.replaceAll('~', '-')}`,
    ],
    SWIRL_STAGING: [staging],
    SWIRL_DIRECTORY: [recipe.SOURCE_SUBDIR || '.'],
    SWIRL_SYSTEM: plan?.kind.debhelper ? [`--buildsystem=${plan.kind.debhelper}`] : [],
    SWIRL_OPTIONS: recipe.OPTIONS,
    SWIRL_CONFIGURE_ARGS: recipe.CONFIGURE_ARGS,
    SWIRL_MAKE_ARGS: recipe.MAKE_ARGS,
    ...plan?.variables,
  };
  // "define" takes # and \ as they are. The $() keeps a word such as "endef" from being a directive.
  const define = ([name, words]: [string, readonly string[]]): string => {
    const text = words.map((word) => quoteWord(word.replaceAll('\n', ' '))).join(' ');
    return /^[\w +~./=-]*$/.test(text)
      ? `${name} = ${text}\n`
      : `define ${name}\n$()${text.replaceAll('$', '$$$$')}\nendef\n`;
  };
  const exported = Object.entries(toolEnvironment(plan?.choices ?? []))
    .filter(([, value]) => value)
    .map(([name, value]) => `export ${name} := ${value}${name === 'PATH' ? ':$(PATH)' : ''}\n`);
  return `# Written by swirlbuild, once prebuild has run.\n${[...Object.entries(values).map(define), ...exported].join('')}`;
}

import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { relationNames } from '../debian/relations.js';
import { isDirectory, isFile, isInside, listDirectory, writeAtomically } from '../files/files.js';
import type { Kind, Plan } from '../kinds/kind.js';
import { detectKind, kindNamed, KINDS, programNameOf, registryKind } from '../kinds/kinds.js';
import { planKind, type FullPlan } from '../kinds/planning.js';
import { SourceFiles } from '../kinds/source-files.js';
import type { Task } from '../processes/task.js';
import type { Recipe } from '../recipe/recipe.js';
import type { Workspace } from '../settings/workspace.js';
import { SwirlError } from '../text/errors.js';
import { addRelations, saveControl, type Control } from './control.js';
import type { Subject } from './subject.js';

/** In a swirl: the lock files that upstream lacks. */
export const LOCKS_DIRECTORY = 'locks';

/** The kind that the recipe names. An old swirl may use that variable for itself, so an unknown one only warns. */
export function chosenKind(task: Task, { KIND, swirl }: Recipe): Kind | undefined {
  const kind = KIND ? kindNamed(KIND) : undefined;
  if (KIND && !kind) task.emit({ type: 'warning', text: `${swirl.label}/build: ${unknownKind(KIND)}` });
  return kind;
}

export function unknownKind(id: string): string {
  return `KIND cannot be ${JSON.stringify(id)}; ignored. Use one of: ${[...new Set(KINDS.map((kind) => kind.id))].join(', ')}.`;
}

export function buildDirectory({
  recipe: { SOURCE_SUBDIR, swirl },
  srcdir,
}: Pick<Subject, 'recipe' | 'srcdir'>): string {
  const directory = join(srcdir, SOURCE_SUBDIR);
  if (isDirectory(directory) && isInside(realpathSync(srcdir), realpathSync(directory))) return directory;
  throw new SwirlError(
    `${swirl.label}/build: SOURCE_SUBDIR is '${SOURCE_SUBDIR}', but the source has no such directory`,
    {
      hint: 'Name the directory that has the build file, relative to the top of the source.',
    },
  );
}

function tendsMakefile({ swirl }: Recipe): boolean {
  const own = new SourceFiles(swirl.directory);
  const texts = [
    own.text('build'),
    ...own.list('files'),
    ...own.list('patches').map((name) => own.text(`patches/${name}`)),
  ];
  return texts.some((text) => /makefile/i.test(text));
}

/** Finds the source's kind, and asks it what the packaging needs. */
export async function planSource(
  task: Task,
  workspace: Workspace,
  subject: Subject,
  control: Control,
  rulesDiffer: boolean,
): Promise<{ plan: FullPlan; isLocked: boolean } | undefined> {
  const { recipe, srcdir } = subject;
  const directory = buildDirectory(subject);
  const name = programNameOf(recipe.PKGNAME);
  const hasOwnWays = rulesDiffer || !recipe.SOURCE || recipe.MAKE_ARGS.length > 0 || control.packages.length > 1;
  const kind =
    chosenKind(task, recipe) ??
    detectKind(new SourceFiles(directory), {
      top: new SourceFiles(srcdir),
      name,
      hasOwnWays,
      tendsMakefile: tendsMakefile(recipe),
    });
  if (!kind) return undefined;
  await kind.unpack?.(task, workspace.settings, new SourceFiles(directory));

  const source = new SourceFiles(directory);
  const facts = {
    task,
    workspace,
    source,
    name,
    packageName: control.main.get('Package') ?? recipe.PKGNAME,
    version: recipe.VERSION.valid,
  };
  const hasNetwork = recipe.NETWORK && !workspace.settings.offline;
  const registry = recipe.VENDOR
    ? (kind.registry ? kind : registryKind(kind, await kind.plan({ ...facts, hasNetwork, isLocked: false })))?.registry
    : undefined;
  const locksRuntime = recipe.VENDOR === 'runtime' && registry?.holdsRuntime === true;
  const isLocked =
    registry !== undefined && (locksRuntime || registry.holdsTools === true || registry.hasDependencies(source));
  const plan = await planKind(
    kind,
    { ...facts, hasNetwork, isLocked, locksRuntime },
    (control.source.get('Build-Depends') ?? '').split(','),
  );
  requireArchitecture(recipe, workspace, plan);
  return { plan, isLocked };
}

function requireArchitecture({ swirl }: Recipe, { target: { arch } }: Workspace, { madeFor }: Plan): void {
  if (!madeFor || madeFor === arch) return;
  throw new SwirlError(`${swirl.label}: the source is made for ${madeFor}, and this build is for ${arch}`, {
    hint: 'Have SOURCE follow $ARCH, and name the architectures that it serves in ARCHES.',
  });
}

/** Lays the lock files that the swirl keeps over the source. */
export function layLocks(subject: Pick<Subject, 'recipe' | 'srcdir'>): void {
  const locks = join(dirname(subject.recipe.swirl.buildfile), LOCKS_DIRECTORY);
  for (const name of listDirectory(locks).filter((entry) => isFile(join(locks, entry))))
    writeAtomically(join(buildDirectory(subject), name), readFileSync(join(locks, name)));
}

export function applyPlan(subject: Subject, control: Control, plan: FullPlan): void {
  const { recipe, srcdir } = subject;
  const { source, main } = control;
  const declared = (source.get('Build-Depends') ?? '')
    .split(',')
    .filter((relation) => !plan.superseded.includes(relation.trim()));
  source.set('Build-Depends', declared.join(','));
  addRelations(
    source,
    'Build-Depends',
    plan.tools.filter((tool) => !relationNames(declared).includes(tool)),
  );
  for (const [field, relations] of Object.entries(plan.relations ?? {})) addRelations(main, field, relations);

  const { Architecture, Section } = plan.defaults ?? {};
  const hasOwnControl = isFile(join(recipe.swirl.directory, 'debian/control'));
  if (Architecture && !recipe.PKGARCH && !hasOwnControl) main.set('Architecture', Architecture);
  if (Section && !recipe.SECTION && !hasOwnControl) source.set('Section', Section);
  if (plan.needsRoot) source.set('Rules-Requires-Root', 'binary-targets');
  saveControl(subject, control);
  for (const [name, content] of Object.entries(plan.files ?? {})) writeFileSync(join(srcdir, 'debian', name), content);
}

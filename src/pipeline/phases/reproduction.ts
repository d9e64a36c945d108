import { basename, join } from 'node:path';
import { builtWith } from '../../debian/buildinfo.js';
import { compressionOf, readPayload, type PayloadEntry } from '../../debian/payload.js';
import { isFile } from '../../files/files.js';
import { hashFile } from '../../files/hash.js';
import type { Task } from '../../processes/task.js';
import { SwirlError } from '../../text/errors.js';
import { plural } from '../../text/text.js';
import { alreadyBuilt, requireBuilt } from '../built.js';
import { made, type Phase } from '../phase.js';
import { PACKAGE_PHASES, unattended } from '../phases.js';
import { build } from './chroot.js';

const MOST_DIFFERENCES = 40;

const check: Phase = {
  name: 'check',
  when: ({ workspace, recipe }) => !alreadyBuilt(workspace, recipe),
  run: async ({ workspace, recipe }) => ({ packages: requireBuilt(workspace, recipe) }),
};

const compare: Phase = {
  name: 'compare',
  async run({ task, workspace, recipe, results }) {
    const published = (path: string): string => join(workspace.repository, basename(path));
    const debs = made(results).filter((path) => path.endsWith('.deb'));
    const differences = (await Promise.all(debs.map((deb) => comparePackages(task, published(deb), deb)))).flat();
    if (differences.length === 0) return { note: `${plural(debs.length, 'package')}, byte for byte` };

    const tools = made(results)
      .filter((path) => path.endsWith('.buildinfo'))
      .flatMap((path) => changedTools(published(path), path));
    const hint = alreadyBuilt(workspace, recipe)?.changed
      ? 'The swirl has changed since the package was built.'
      : tools.length > 0
        ? `The build root has changed since then: ${tools.slice(0, 8).join(', ')}.`
        : 'Look for the time, chance or the order of files in the build. DEBFULLNAME, DEBEMAIL and SOURCE_DATE_EPOCH count too.';
    const more = differences.length - MOST_DIFFERENCES;
    const details = [...differences.slice(0, MOST_DIFFERENCES), ...(more > 0 ? [`and ${more} more`] : [])];
    throw new SwirlError('the rebuild differs from the repository', { details, hint });
  },
};

/** Each package is compressed as the one that it will be compared with. */
const buildAlike: Phase = {
  ...build,
  run(state) {
    const { workspace, recipe } = state;
    const debs = requireBuilt(workspace, recipe).flatMap((path) => [
      path,
      path.replace(/_(?=[^_]*_[^_]*$)/, '-dbgsym_'),
    ]);
    const forms = debs.filter(isFile).map((path) => [basename(path).replace(/_.*/, ''), compressionOf(path) ?? 'auto']);
    return build.run({ ...state, forms: Object.fromEntries(forms) });
  },
};

export const REPRODUCTION_PHASES: readonly Phase[] = [
  check,
  ...unattended(PACKAGE_PHASES).map((phase) => (phase === build ? buildAlike : phase)),
  compare,
];

async function comparePackages(task: Task, published: string, rebuilt: string): Promise<string[]> {
  const name = basename(rebuilt);
  if (!isFile(published)) return [`${name}: not in the repository`];
  if ((await hashFile(published, 'sha256')) === (await hashFile(rebuilt, 'sha256'))) return [];
  const entriesOf = async (deb: string): Promise<Map<string, PayloadEntry>> => {
    const control = (await readPayload(task, deb, 'ctrl')).map((entry) => ({ ...entry, path: `DEBIAN${entry.path}` }));
    return new Map([...(await readPayload(task, deb, 'fsys')), ...control].map((entry) => [entry.path, entry]));
  };
  const [before, after] = await Promise.all([entriesOf(published), entriesOf(rebuilt)]);
  const found = [...new Set([...before.keys(), ...after.keys()])].flatMap((path) => {
    const [old, fresh] = [before.get(path), after.get(path)];
    if (!old || !fresh) return [`${path}: only in the ${old ? 'repository' : 'rebuild'}`];
    const aspects = (['content', 'type', 'mode', 'owner', 'modified'] as const).filter(
      (aspect) => old[aspect] !== fresh[aspect],
    );
    return aspects.length > 0 ? [`${path}: ${aspects.join(', ').replace('modified', 'date')}`] : [];
  });
  return [
    `${name} differs`,
    ...(found.length > 0 ? found : ['only in order or compression']).map((line) => `  ${line}`),
  ];
}

function changedTools(published: string, rebuilt: string): string[] {
  if (!isFile(published)) return [];
  const before = builtWith(published);
  return [...builtWith(rebuilt)].flatMap(([name, version]) =>
    before.get(name) === version ? [] : `${name} (= ${version})`,
  );
}

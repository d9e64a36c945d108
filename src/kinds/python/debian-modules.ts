import { packagesProviding } from '../../apt/contents.js';
import { offersOf } from '../../apt/offers.js';
import { distributionOf } from '../../host/distribution.js';
import type { Occasion } from '../kind.js';
import { tooOld } from '../toolchains.js';
import type { PythonProject } from './project.js';
import { markerHolds, meets, type Requirement } from './requirement.js';

// Debian calls nearly every distribution python3-<name>.
const irregularNames: Record<string, string> = {
  'flit-core': 'flit',
  cython: 'cython3',
  'meson-python': 'python3-mesonpy',
};
// The first release of each backend that takes PEP 639's licence expressions.
const LICENCE_EXPRESSIONS: Record<string, string> = {
  setuptools: '>=77',
  hatchling: '>=1.27',
  'flit-core': '>=3.11',
  'poetry-core': '>=2',
};
const MACHINES: Record<string, string> = { amd64: 'x86_64', arm64: 'aarch64', i386: 'i686', armhf: 'armv7l' };

export function backendPackage(name: string): string {
  return irregularNames[name] ?? `python3-${name}`;
}

/** The target's Python. Throws if the project will not run on it. */
export async function requirePython(occasion: Occasion, { pythonBounds }: PythonProject): Promise<string> {
  const [offer] = await offersOf(occasion.task, occasion.workspace, 'python3', 'release');
  if (offer && meets(offer.upstream, pythonBounds)) return offer.upstream;
  throw tooOld(occasion, 'Python', pythonBounds, offer?.upstream);
}

export interface Match {
  /** Debian's package for each dependency that it can meet. */
  packages: Map<Requirement, string>;
  /** Why Debian's modules will not do, a clause each. */
  obstacles: string[];
}

/** Holds a project's backend and dependencies against Debian's packages, bounds included. */
export async function matchDebianModules(occasion: Occasion, project: PythonProject): Promise<Match> {
  const { task, workspace } = occasion;
  const python = await requirePython(occasion, project);
  const applies = ({ marker }: Requirement): boolean =>
    markerHolds(marker, python, MACHINES[workspace.target.arch] ?? '');
  const modules = [...(project.dependencies ?? []), ...project.setupRequires].filter(applies);
  const backend = (project.backend ?? []).filter(applies).map((item) => {
    const implied = project.hasLicenceExpression ? LICENCE_EXPRESSIONS[item.name] : undefined;
    return { ...item, bounds: [...new Set([item.bounds, implied])].filter(Boolean).join(',') };
  });

  const providers = await packagesProviding(
    task,
    workspace,
    modules.map(({ name }) => ({ kind: 'Python distribution', name })),
  );
  const candidates = new Map<Requirement, string | undefined>([
    ...backend.map((item) => [item, backendPackage(item.name)] as const),
    ...modules.map((item, index) => [item, providers[index]?.[0]] as const),
  ]);
  const names = [...candidates.values()].flatMap((name) => name?.replace(/[.+]/g, '[$&]') ?? []);
  const offers = await offersOf(task, workspace, ['python3', ...names].join('|'), 'release');

  const { name: distribution } = distributionOf(workspace.target.suite);
  const match: Match = {
    packages: new Map(),
    obstacles: project.dependencies ? [] : ['its dependencies are computed, so they cannot be checked'],
  };
  for (const [item, name] of candidates) {
    const offer = offers.find((other) => other.name === name);
    if (!offer) match.obstacles.push(`${distribution} has no ${item.name}`);
    else if (!meets(offer.upstream, item.bounds))
      match.obstacles.push(`it needs ${item.name} ${item.bounds}, and ${distribution} has ${offer.upstream}`);
    else if (item.hasExtras && modules.includes(item))
      match.obstacles.push(`it needs ${item.text}, and a package does not bring such extras`);
    else if (modules.includes(item)) match.packages.set(item, offer.name);
  }
  return match;
}

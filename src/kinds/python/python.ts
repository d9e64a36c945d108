import { SwirlError } from '../../text/errors.js';
import { quoteWord } from '../../text/shell-words.js';
import { headerWishes } from '../c-sources.js';
import type { Kind, Occasion, Plan } from '../kind.js';
import { complaint, toolsIf } from '../reading.js';
import { SourceFiles } from '../source-files.js';
import { backendPackage, matchDebianModules, requirePython } from './debian-modules.js';
import { mirrorSettings } from './mirrors.js';
import { pythonFacts, readPythonProject, upstreamPins } from './project.js';

const settingsOf = (source: SourceFiles): string =>
  ['setup.py', 'setup.cfg', 'pyproject.toml'].map((name) => source.text(name)).join('\n');

function withDebianModules(source: SourceFiles): Plan {
  const settings = settingsOf(source);
  const { backend } = readPythonProject(source);
  const names = backend?.filter(({ marker }) => !marker).map(({ name }) => name) ?? ['setuptools'];
  const tools = [
    'dh-sequence-python3',
    'python3',
    // For the check of its requirements.
    'python3-packaging',
    ...toolsIf(/\bExtension\(|ext[-_]modules/, settings, 'python3-dev'),
    ...toolsIf(/\bpytest\b/, settings, 'python3-pytest'),
    ...(!backend && source.has('setup.py')
      ? ['python3-setuptools']
      : [
          'pybuild-plugin-pyproject',
          ...[...names, ...(names.includes('setuptools') ? ['wheel'] : [])].map(backendPackage),
        ]),
  ];
  return { tools, relations: { Depends: ['${python3:Depends}'] } };
}

/** A tarball has no git history to take the version from, so the backend is told. */
const VERSION_VARIABLES = [
  'SETUPTOOLS_SCM_PRETEND_VERSION',
  'PDM_BUILD_SCM_VERSION',
  'POETRY_DYNAMIC_VERSIONING_BYPASS',
  'UV_DYNAMIC_VERSIONING_BYPASS',
  'PBR_VERSION',
];

async function withPrivateEnvironment(occasion: Occasion): Promise<Plan> {
  const { source, packageName } = occasion;
  const project = readPythonProject(source);
  const direct = project.dependencies?.find(({ bounds }) => bounds.startsWith('@'));
  if (direct)
    throw new SwirlError(`the project takes ${direct.name} from an address of its own, which cannot be locked`, {
      hint: 'Have a patch name a published version instead, and set VENDOR=yes.',
    });
  const [major, minor] = (await requirePython(occasion, project)).split('.').map(Number);
  const asFile = (items: readonly { text: string }[]): string => items.map(({ text }) => `${text}\n`).join('');
  const backend = [...(project.backend ?? [{ text: 'setuptools' }]), ...project.setupRequires];
  return {
    // A dependency that has no wheel is compiled.
    tools: ['python3', 'python3-dev', 'python3-pip-whl', 'ca-certificates'],
    // An environment is for the minor version that made it.
    relations: { Depends: [`python3 (>= ${major}.${minor}~)`, `python3 (<< ${major}.${Number(minor) + 1}~)`] },
    variables: { SWIRL_AS_PUBLISHED: [`usr/lib/${packageName}`] },
    files: {
      'swirlbuild-backend.txt': asFile(backend),
      'swirlbuild-dependencies.txt': project.dependencies ? asFile(project.dependencies) : '.\n',
      'swirlbuild-version.sh': VERSION_VARIABLES.map(
        (name) => `export ${name}=${quoteWord(occasion.version.replace('~', ''))}\n`,
      ).join(''),
      'swirlbuild-pins.txt': upstreamPins(source).join('\n'),
    },
    rules: [],
  };
}

export const python: Kind = {
  id: 'python',
  name: 'Python',
  // Many projects keep a pyproject.toml only for their linter's settings.
  fits: ({ source, installsReadyMade }) =>
    !installsReadyMade &&
    (source.has('setup.py') || /^\[(build-system|project|tool\.poetry)\]/m.test(source.text('pyproject.toml'))),
  isCalledBy: (makefile, source) =>
    source.has('setup.py', 'pyproject.toml') && /\b(pip3?|pipx|poetry|uv|hatch|setup\.py)\s/.test(makefile),
  facts: pythonFacts,
  wishes: headerWishes,
  async advise(occasion) {
    const { packages, obstacles } = await matchDebianModules(occasion, readPythonProject(occasion.source));
    if (obstacles.length > 0) {
      const shown = [...obstacles.slice(0, 4), ...(obstacles.length > 4 ? [`and ${obstacles.length - 4} more`] : [])];
      return { lock: true, notes: [`the package gets a Python environment of its own: ${shown.join('; ')}`] };
    }
    // dh_python3 passes over most requirements that have a marker.
    const conditional = [...packages].filter(([{ marker }]) => marker).map(([, name]) => name);
    return { lock: false, buildDepends: [...packages.values()], runDepends: conditional };
  },
  plan: (occasion) => (occasion.isLocked ? withPrivateEnvironment(occasion) : withDebianModules(occasion.source)),
  registry: {
    items: 'Python packages',
    lockFiles: ({ suite, arch }) => ['run', 'build'].map((use) => `python-${use}-${suite}-${arch}.lock`),
    // The backend, if nothing else.
    hasDependencies: () => true,
    examples: (source) => readPythonProject(source).dependencies?.map(({ name }) => name) ?? [],
    mirrorSettings,
  },
  rules: ['debhelper.mk', 'python/rules.mk'],
  debhelper: 'pybuild',
  complaints: [complaint('Python module', /(?:ModuleNotFoundError|python3[\d.]*): No module named '?(\w+)/)],
  explain(log) {
    const isTooOld =
      /Unknown classifier|invalid pyproject\.toml config|BackendUnavailable|Missing dependencies:|The Poetry configuration is invalid/.test(
        log,
      );
    const message = "Debian's build backend seems too old for this project, and that bundles a newer one";
    return isTooOld ? { severity: 'error', message, edit: { variable: 'VENDOR', set: 'yes' } } : undefined;
  },
};

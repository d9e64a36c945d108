import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Paragraph, parseParagraphs } from '../../debian/paragraphs.js';
import { splitVersion } from '../../debian/version.js';
import { run } from '../../processes/process.js';
import type { Task } from '../../processes/task.js';
import type { Settings } from '../../settings/settings.js';
import { lines } from '../../text/text.js';
import type { Kind, Occasion } from '../kind.js';
import { nothingToInstall } from '../placement.js';
import { withoutComments } from '../reading.js';
import { SourceFiles } from '../source-files.js';

const RELATIONS = [
  'Pre-Depends',
  'Depends',
  'Recommends',
  'Suggests',
  'Enhances',
  'Conflicts',
  'Breaks',
  'Replaces',
  'Provides',
];
const SCRIPTS = ['preinst', 'postinst', 'config'];
const ADDS_SOURCE = /sources\.list|apt-key|add-apt-repository|Dir::Etc::sourceparts|\/etc\/apt\//i;

const member = (source: SourceFiles, name: string): string | undefined =>
  source.list().find((entry) => entry.startsWith(`${name}.tar`));

function controlOf(source: SourceFiles): Paragraph | undefined {
  return source.has('debian-binary') ? parseParagraphs(source.text('DEBIAN/control'), 'DEBIAN/control')[0] : undefined;
}

/** Only the control files, so that patches can change them. The data stays packed until the build, to keep its owners and modes. */
async function unpack(task: Task, _: Settings, source: SourceFiles): Promise<void> {
  const [control, directory] = [member(source, 'control'), join(source.directory, 'DEBIAN')];
  if (!control || existsSync(directory)) return;
  mkdirSync(directory);
  await run(task, ['bsdtar', '-xf', join(source.directory, control), '-C', directory, '--no-same-owner'], {
    failure: "cannot read the package's control files",
  });
}

async function warnOfAptSources({ task, source }: Occasion, data: string): Promise<void> {
  const listing = await run(task, ['bsdtar', '-tf', join(source.directory, data)], {
    stdout: 'capture',
    failure: "cannot read the package's files",
  });
  const shipped = lines(listing)
    .filter((path) => /^(\.\/)?etc\/apt\/.*[^/]$/.test(path))
    .map((path) => path.replace(/^\.?\/?/, '/'));
  const scripts = SCRIPTS.map((name) => `DEBIAN/${name}`).filter((name) =>
    ADDS_SOURCE.test(withoutComments(source.text(name))),
  );
  if (shipped.length + scripts.length === 0) return;
  const remedy = scripts.length > 0 ? ' A patch can take that out of a script.' : '';
  const text = `the vendor's package adds an apt source or key (${[...scripts, ...shipped].join(', ')}), through which the vendor can install anything on the machine.${remedy}`;
  task.emit({ type: 'warning', text });
}

export const vendorDeb: Kind = {
  id: 'deb',
  name: "vendor's package",
  isReadyMade: true,
  isPackaged: true,
  fits: ({ source, isBare }) => isBare && source.has('debian-binary') && member(source, 'data') !== undefined,
  unpack,
  facts(source) {
    const control = controlOf(source);
    if (!control) return {};
    const { epoch, upstream } = splitVersion(control.get('Version') ?? '');
    const paragraphs = (control.get('Description') ?? '').split(/\n(?: \.\n)?/);
    const description = paragraphs.find((line) => line.trim())?.trim();
    return {
      name: control.get('Package'),
      version: upstream,
      epoch: epoch === '0' ? undefined : epoch,
      homepage: control.get('Homepage'),
      description,
    };
  },
  async plan(occasion) {
    const { source, packageName } = occasion;
    const [control, data] = [controlOf(source), member(source, 'data')];
    if (!control || !data) throw nothingToInstall('.deb');
    await warnOfAptSources(occasion, data);
    const listed = (field: string): string[] =>
      (control.get(field) ?? '')
        .split(',')
        .map((item) => item.replace(/\s+/g, ' ').trim())
        .filter(Boolean);
    const [vendorName = packageName, arch] = [control.get('Package'), control.get('Architecture')];
    // Under another name it has the same files as the vendor's own.
    const standIn = (field: string): string[] => {
      if (vendorName === packageName) return [];
      return field === 'Provides'
        ? [`${vendorName} (= ${control.get('Version')})`]
        : field === 'Conflicts' || field === 'Replaces'
          ? [vendorName]
          : [];
    };
    return {
      tools: data.endsWith('.zst') ? ['zstd'] : [],
      relations: Object.fromEntries(RELATIONS.map((field) => [field, [...listed(field), ...standIn(field)]])),
      defaults: {
        ...(arch === 'all' && { Architecture: arch }),
        ...(/^[a-z][\w/-]*$/.test(control.get('Section') ?? '') && { Section: control.get('Section') }),
      },
      madeFor: arch === 'all' ? undefined : arch,
      needsRoot: true,
    };
  },
  rules: ['deb/rules.mk'],
};

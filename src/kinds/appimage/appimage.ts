import { mkdtempSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { listDirectory, readStart, removeTree } from '../../files/files.js';
import { ensureTools } from '../../processes/host-tools.js';
import { run } from '../../processes/process.js';
import type { Task } from '../../processes/task.js';
import { tooLarge, type Settings } from '../../settings/settings.js';
import { SwirlError } from '../../text/errors.js';
import { findExtras } from '../extras.js';
import type { Kind } from '../kind.js';
import { launcher, nothingToInstall, placementFiles, wholeSource } from '../placement.js';
import { isElf, readElf } from '../prebuilt/elf.js';
import { elfFiles, planLibraries } from '../prebuilt/libraries.js';
import { allCaptures, firstCapture } from '../reading.js';
import { interpreterPackages } from '../script/interpreters.js';
import { SourceFiles } from '../source-files.js';

/** An AppImage is an ELF program with a mark at offset 8, and a file system appended. */
function imageIn(source: SourceFiles): string | undefined {
  const [only, another] = source.list().filter((name) => name !== 'debian');
  const path = only && !another && source.has(only) ? join(source.directory, only) : undefined;
  return path && isElf(path) && (/\.appimage$/i.test(path) || readStart(path, 2, 8).toString('latin1') === 'AI')
    ? path
    : undefined;
}

/** With the host's tools, since the image's own way to unpack is to run it. */
async function unpack(task: Task, settings: Settings, source: SourceFiles): Promise<void> {
  const image = imageIn(source);
  if (!image) return;
  const name = basename(image);
  const offset = readElf(image)?.end ?? 0;
  const options = {
    failure: `cannot unpack the AppImage ${name}`,
    hint: "Download it again, or take another of upstream's files.",
  };
  const contents = mkdtempSync(join(dirname(source.directory), '.contents-'));
  if (readStart(image, 4, offset).toString('latin1') === 'hsqs') {
    await ensureTools(task, settings, ['squashfs-tools']);
    const squashfs = ['unsquashfs', '-no-xattrs', '-no-progress', '-offset', String(offset)];
    const listing = await run(task, [...squashfs, '-lln', image], { ...options, stdout: 'capture' });
    const size = allCaptures(/^\S+ \S+ +(\d+) /gm, listing).reduce((sum, bytes) => sum + Number(bytes) + 4096, 0);
    if (size > settings.maxExtractedSize) throw tooLarge(name, settings.maxExtractedSize);
    await run(task, [...squashfs, '-force', '-dest', contents, image], options);
  } else if (readStart(image, 5, 32_769).toString('latin1') === 'CD001') {
    // The first format, which is an ISO image.
    await run(task, ['bsdtar', '-xf', image, '-C', contents, '--no-same-owner'], options);
  } else {
    throw new SwirlError(`${name} holds neither SquashFS nor an ISO image`, options);
  }
  await run(task, ['chmod', '-R', 'u+rwX,a-s', contents]);
  rmSync(image);
  for (const entry of listDirectory(contents))
    if (entry !== 'debian') renameSync(join(contents, entry), join(source.directory, entry));
  removeTree(contents);
}

function desktopValue(source: SourceFiles, key: string): string | undefined {
  return firstCapture(
    new RegExp(`^${key}\\s*=(.*)`, 'm'),
    source.text(...source.list().filter((name) => name.endsWith('.desktop'))),
  );
}

/** The command that its desktop file starts, if the file is named for it: otherwise that is AppRun or an interpreter. */
function commandOf(source: SourceFiles): string | undefined {
  const command = basename(/^"?([\w./+-]+)/.exec(desktopValue(source, 'Exec') ?? '')?.[1] ?? '');
  return command && source.has(`${command}.desktop`) ? command : undefined;
}

export const appImage: Kind = {
  id: 'appimage',
  name: 'AppImage',
  isReadyMade: true,
  fits: ({ source, isBare }) => isBare && imageIn(source) !== undefined,
  unpack,
  facts: (source) =>
    source.has('AppRun')
      ? { description: desktopValue(source, 'Comment'), version: desktopValue(source, 'X-AppImage-Version') }
      : {},
  async plan(occasion) {
    const { source, packageName } = occasion;
    const name = commandOf(source) ?? occasion.name;
    if (!source.has('AppRun')) throw nothingToInstall('AppRun');
    const place = `usr/lib/${packageName}`;
    // The manuals and completions in it are mostly those of what it bundles.
    const extras = findExtras(source, [name], packageName).placements.filter(
      ({ to }) => /^usr\/share\/(applications|icons|pixmaps|metainfo)\//.test(to) || basename(to).includes(name),
    );
    const start = launcher(name, `/${place}/AppRun`, [`export APPDIR=/${place}`]);
    return {
      ...(await planLibraries(occasion, elfFiles(source), ['AppRun'])),
      relations: { Depends: await interpreterPackages(occasion, ['AppRun']) },
      variables: { SWIRL_AS_PUBLISHED: [place] },
      files: placementFiles([...wholeSource(source, place, /^$/), start, ...extras]),
    };
  },
  rules: ['place.mk'],
};

import { basename, join } from 'node:path';
import { toPackageName } from '../../debian/package-name.js';
import { respelling } from '../../debian/version-order.js';
import { debianVersion, versionOrNothing } from '../../debian/version.js';
import type { Facts } from '../../kinds/kind.js';
import { declaredFacts, programNameOf } from '../../kinds/kinds.js';
import { definedOnly, manifestFaults } from '../../kinds/manifests.js';
import { firstCapture, NOT_BUILT } from '../../kinds/reading.js';
import { SourceFiles } from '../../kinds/source-files.js';
import { LICENCE_FILE } from '../../packaging/copyright.js';
import type { Task } from '../../processes/task.js';
import type { Workspace } from '../../settings/workspace.js';
import { forgeLink } from '../../source/forges.js';
import { withoutCredentials } from '../../text/credentials.js';
import { snapshotVersion } from '../snapshots.js';
import type { Draft } from './buildfile.js';
import { documentedFacts } from './documentation.js';
import { factsFromUrl } from './from-url.js';
import { NO_NEEDS, studyNeeds } from './needs.js';
import { recognise } from './recognition.js';
import type { Release } from './release-pages.js';

export interface Study {
  draft: Draft;
  kind: string | undefined;
  /** Choices that were made for the user. */
  notes: string[];
  /** What could not be worked out or will not work, and what to do about it. */
  warnings: string[];
}

export interface Origin {
  url: string;
  /** Its counterparts for other architectures, and what the page that lists them says. */
  release: Release | undefined;
  /** Where that release was found, unless it takes a login. */
  page: string | undefined;
  wantsReadyMade: boolean;
  /** The branch whose commit `url` pins. */
  branch: string | undefined;
  /** The date of its newest file, in seconds. */
  newestTime: number | undefined;
}

// A repository that is named so leaves the naming to its owner, as in ada/cli.
const GENERIC_NAME = /^(cli|app|core|client|server|tools?)$/i;

const isVersion = (text: string): boolean => versionOrNothing(text) !== undefined;
const isWebAddress = (text: string): boolean => /^https?:\/\/[!-~]+$/.test(text);

function pick(
  sources: readonly Facts[],
  key: keyof Facts,
  accept = (text: string): boolean => /[\p{L}\d]/u.test(text),
): string | undefined {
  return sources.map((facts) => facts[key]).find((value) => value !== undefined && accept(value));
}

function licenceFiles(source: SourceFiles): string[] {
  const isLicence = (file: string): boolean => (file.includes('/') ? /^licen[cs]es\/[^/]+$/i : LICENCE_FILE).test(file);
  const usable = source.files.filter((file) => !/[\x00-\x1f]/.test(file));
  const atTop = usable.filter((file) => isLicence(file) && source.has(file));
  // As in a font's archive, where it lies beside the fonts.
  const below = usable.filter(
    (file) =>
      file.split('/').length <= 3 && !NOT_BUILT.test(file) && LICENCE_FILE.test(basename(file)) && source.has(file),
  );
  return atTop.length > 0 ? atTop : below.slice(0, 1);
}

/** Works a recipe out from a URL and the source that it gave. */
export async function studySource(task: Task, workspace: Workspace, origin: Origin, srcdir: string): Promise<Study> {
  const { url, release } = origin;
  const fromUrl = { ...factsFromUrl(withoutCredentials(url)), ...definedOnly(release?.facts ?? {}) };
  const { kind, directory, needsNaming } = recognise(srcdir, fromUrl.name ?? '', origin.wantsReadyMade);
  await kind?.unpack?.(task, workspace.settings, new SourceFiles(srcdir));
  const [top, source] = [new SourceFiles(srcdir), new SourceFiles(join(srcdir, directory))];
  const gaps: string[] = [];
  const orGap = <T>(value: T | undefined, fallback: T, gap: string): T => value ?? (gaps.push(gap), fallback);

  const declared = [...declaredFacts(source, kind), { version: firstCapture(/^(\d\S*)\s*$/, top.text('VERSION')) }];
  // A package that is one already has its name for good.
  const naming =
    kind?.isPackaged || GENERIC_NAME.test(fromUrl.name ?? '') ? [...declared, fromUrl] : [fromUrl, ...declared];
  const name = toPackageName(
    orGap(
      pick(naming, 'name', (text) => /\w/.test(text)),
      'unnamed',
      'the name: set PKGNAME',
    ),
  );
  const released = pick([fromUrl, ...declared], 'version', isVersion);
  const { commit, branch } = forgeLink(url) ?? {};
  const version = orGap(
    commit || branch
      ? snapshotVersion(released, origin.newestTime ?? Date.now() / 1000, commit, origin.branch !== undefined)
      : released,
    '0',
    'the version: set VERSION',
  );
  if (branch)
    gaps.push(
      `a fixed source: the archive of ${branch} changes with each commit, and then fails its checksum. Name a commit in SOURCE`,
    );
  const described = [...declared, fromUrl, ...documentedFacts(top, name)];
  const description = orGap(
    pick(described, 'description'),
    `${name}, ${kind?.isReadyMade ? 'as upstream publishes it' : "built from upstream's source"}`,
    'a description: set DESCRIPTION',
  );
  const homepage = orGap(pick(described, 'homepage', isWebAddress), '', 'the homepage: set HOMEPAGE');
  const licences = licenceFiles(top);
  if (licences.length === 0 && !kind?.isPackaged) gaps.push('the licence: set LICENSE before you share the package');
  if (!kind) gaps.push('the build system: list what to install in debian/install, or write debian/rules');

  const occasion = {
    task,
    workspace,
    source,
    name: programNameOf(name),
    packageName: name,
    version: debianVersion(version),
    hasNetwork: true,
    isLocked: false,
  };
  const needs = kind ? await studyNeeds(kind, occasion) : NO_NEEDS;
  const settings = {
    EPOCH: pick(declared, 'epoch'),
    ARCHES:
      release && release.assets.size > 0 && !release.assets.has('all')
        ? [...release.assets.keys()].join(' ')
        : needs.madeFor,
    KIND: needsNaming ? kind?.id : undefined,
    SOURCE_SUBDIR: directory,
    OPTIONS: respelling(occasion.version) && 'respell',
    WATCH_BRANCH: origin.branch,
    // A forge's tags are found from SOURCE.
    WATCH_URL: forgeLink(url) ? undefined : origin.page,
    VENDOR: needs.lock === true ? 'yes' : needs.lock || undefined,
  };
  const { buildDepends, runDepends } = needs;
  return {
    draft: {
      name,
      version,
      description,
      homepage,
      licences: licences.length > 0 ? licences : ['/dev/null'],
      source: release?.assets ?? url,
      settings,
      buildDepends,
      runDepends,
      comments: needs.omissions,
    },
    kind: kind?.name,
    notes: needs.notes,
    warnings: [...gaps.map((gap) => `could not work out ${gap}`), ...manifestFaults(source), ...needs.warnings],
  };
}

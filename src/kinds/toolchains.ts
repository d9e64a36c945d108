import { offersOf, type Offer } from '../apt/offers.js';
import { compareVersions } from '../debian/version.js';
import { releaseName } from '../host/distribution.js';
import { SwirlError } from '../text/errors.js';
import type { Choice, Occasion, Toolchain } from './kind.js';
import { SourceFiles } from './source-files.js';

export function isAtLeast(version: string, needed: string): boolean {
  // To dpkg 1.2 is less than 1.2.0.
  const whole = (text: string): string => [...text.split('.'), '0', '0'].slice(0, 3).join('.');
  return compareVersions(whole(version), whole(needed)) >= 0;
}

export function highest(versions: readonly (string | undefined)[]): string | undefined {
  return versions
    .filter((version) => version !== undefined)
    .sort(compareVersions)
    .at(-1);
}

export interface Search {
  /** A POSIX regular expression for the packages that have the tool. */
  packages: string;
  /** The usual one among them. */
  usual: string;
  needed: string;
}

export interface Found {
  usual: Offer | undefined;
  /** New enough: the usual one if it is, else the release's newest, else that of backports. */
  enough: Offer | undefined;
  newest: Offer | undefined;
}

/** Looks for a tool in the target's release, then in its backports. Gives nothing if the lists cannot be had. */
export async function searchTool(
  { task, workspace }: Occasion,
  { packages, usual, needed }: Search,
): Promise<Found | undefined> {
  const offers = (from: 'release' | 'backports'): Promise<Offer[] | undefined> =>
    offersOf(task, workspace, packages, from).then(
      (found) => found.sort((a, b) => compareVersions(b.upstream, a.upstream)),
      () => void task.signal.throwIfAborted(),
    );
  const isEnough = ({ upstream }: Offer): boolean => isAtLeast(upstream, needed);
  const release = await offers('release');
  if (!release) return undefined;
  const usualOffer = release.find(({ name }) => name === usual);
  const near = [usualOffer ?? [], release].flat().find(isEnough);
  const backports = near ? [] : ((await offers('backports')) ?? []);
  const [newest] = [...release, ...backports].sort((a, b) => compareVersions(b.upstream, a.upstream));
  return { usual: usualOffer, enough: near ?? backports.find(isEnough), newest };
}

export function choiceOf(tool: string, needed: string, { name, upstream, backport }: Offer): Choice {
  const note = `the source needs ${tool} ${needed}, so the build uses ${name} ${upstream}${backport ? ' from backports' : ''}`;
  // The ~ lets a backport in, whose version is just below that of the package it is made from.
  return { relation: `${name} (>= ${upstream}~)`, backport, note };
}

export function tooOld(
  { workspace: { target } }: Occasion,
  tool: string,
  needed: string,
  newest: string | undefined,
): SwirlError {
  return new SwirlError(
    `the source needs ${tool} ${needed}, and the newest for ${releaseName(target.suite)} is ${newest ?? 'none'}`,
    {
      hint: "Package an older release, take a ready-made program with 'buildswirl new --prebuilt', or build for a later release with --suite.",
    },
  );
}

/** For a tool that is one package. `everywhere` is a version that every release we build for has. */
export function simpleToolchain(
  tool: string,
  name: string,
  everywhere: string,
  neededBy: (source: SourceFiles) => string | undefined,
): Toolchain {
  return {
    tools: [name],
    async choose(occasion) {
      const needed = neededBy(occasion.source);
      if (!needed || isAtLeast(everywhere, needed)) return undefined;
      const found = await searchTool(occasion, { packages: name, usual: name, needed });
      if (!found || (found.enough && found.enough === found.usual)) return undefined;
      if (!found.enough) throw tooOld(occasion, tool, needed, found.newest?.upstream);
      return choiceOf(tool, needed, found.enough);
    },
  };
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fieldOf, splitStanzas } from '../debian/paragraphs.js';
import { compareVersions } from '../debian/version.js';
import { unlessMissing } from '../files/files.js';
import { compareText } from '../text/text.js';

/** Our own files in a repository. apt never looks there. */
export const STATE_DIRECTORY = '.swirlbuild';
export const BY_HASH = 'by-hash/SHA256';

export interface Package {
  /** Relative to the repository. */
  readonly file: string;
  /** Its paragraph in the index, without a Filename. */
  readonly stanza: string;
}

/** Ubuntu's dbgsym packages end in .ddeb. */
export function isPackageFile(name: string): boolean {
  return /\.d?deb$/.test(name);
}

export function field({ stanza }: Package, name: string): string {
  return fieldOf(stanza, name) ?? '';
}

export function formatIndex(packages: readonly Package[]): string {
  return packages
    .map(({ file, stanza }) => `${stanza.replace(/\nSize: /, () => `\nFilename: ./${file}\nSize: `)}\n\n`)
    .join('');
}

export function parseIndex(text: string): Package[] {
  return splitStanzas(text).map((stanza) => ({
    file: (fieldOf(stanza, 'Filename') ?? '').replace(/^\.\//, ''),
    stanza: stanza.replace(/\nFilename: .*/, ''),
  }));
}

/** What the repository offers to apt right now. */
export function publishedPackages(repository: string): Package[] {
  return parseIndex(unlessMissing(() => readFileSync(join(repository, 'Packages'), 'utf8')) ?? '');
}

/** By name, and newest first. */
export function sortPackages(packages: readonly Package[]): Package[] {
  return packages
    .map((item) => ({ item, name: field(item, 'Package'), version: field(item, 'Version') }))
    .sort(
      (a, b) =>
        compareText(a.name, b.name) || compareVersions(b.version, a.version) || compareText(a.item.file, b.item.file),
    )
    .map(({ item }) => item);
}

export function canonicalFileName(item: Package): string {
  return `${field(item, 'Package')}_${field(item, 'Version').replace(/^\d+:/, '')}_${field(item, 'Architecture')}.deb`;
}

/** To apt, two files that agree in this are the same package. */
export function identityOfPackage(item: Package): string {
  return ['Package', 'Version', 'Architecture'].map((name) => field(item, name)).join(' ');
}

/** The package that a dbgsym package belongs to; any other package's own name. */
export function parentName(item: Package): string {
  return field(item, 'Package').replace(/-dbgsym$/, '');
}

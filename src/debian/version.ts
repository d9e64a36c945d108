import { SwirlError } from '../text/errors.js';

const VALID_NATIVE = /^\d[A-Za-z0-9.+~]*$/;

/** Turns a version as upstream spells it into one that dpkg accepts and orders rightly. A valid one stays as it is. */
export function debianVersion(upstream: string): string {
  if (VALID_NATIVE.test(upstream)) return upstream;
  const version = upstream
    .replace(/^(?:version|ver|v|release|rel|r)[-_.]?(?=\d)/i, '')
    .replace(
      /(?:(?<=\d)|[-_.])(alpha|beta|preview|pre|rc|dev)(?![a-z])/gi,
      (_, word: string) => `~${word.toLowerCase()}`,
    )
    .replace(/[-_]/g, '.');
  if (VALID_NATIVE.test(version)) return version;
  throw new SwirlError(`'${upstream}' cannot be made a package version`, {
    hint: upstream.includes(':')
      ? 'Put the number before the colon in EPOCH.'
      : 'Name a fixed release that starts with a digit, such as 1.2.3, or 0~git20240105 for a snapshot.',
  });
}

export function versionOrNothing(upstream: string): string | undefined {
  try {
    return debianVersion(upstream);
  } catch {
    return undefined;
  }
}

export function splitVersion(version: string): { epoch: string; upstream: string; revision: string } {
  const [, epoch = '0', upstream = '', revision = ''] = /^(?:(\d+):)?(.*?)(?:-([^-]*))?$/s.exec(version) ?? [];
  return { epoch, upstream, revision };
}

/** Orders two versions as deb-version(7) says. */
export function compareVersions(left: string, right: string): number {
  const a = splitVersion(left);
  const b = splitVersion(right);
  return comparePart(a.epoch, b.epoch) || comparePart(a.upstream, b.upstream) || comparePart(a.revision, b.revision);
}

function comparePart(left: string, right: string): number {
  // Text at the even places, digits at the odd ones.
  const a = left.split(/(\d+)/);
  const b = right.split(/(\d+)/);
  for (let place = 0; place < Math.max(a.length, b.length); place++) {
    const order = (place % 2 ? compareDigits : compareLetters)(a[place] ?? '', b[place] ?? '');
    if (order !== 0) return Math.sign(order);
  }
  return 0;
}

function compareDigits(a: string, b: string): number {
  return Number(BigInt(a) - BigInt(b));
}

function compareLetters(a: string, b: string): number {
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const order = weight(a.charAt(index)) - weight(b.charAt(index));
    if (order !== 0) return order;
  }
  return 0;
}

function weight(character: string): number {
  if (character === '~') return -1;
  if (character === '') return 0;
  return character.charCodeAt(0) + (/[A-Za-z]/.test(character) ? 0 : 256);
}

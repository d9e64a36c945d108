// 1.0.rc1, 1.0+beta, 1.0.a2. A letter needs its number, as 3.3a follows 3.3.
const BEFORE_RELEASE = /^[.+]?((?:alpha|beta|preview|pre|rc|dev|snapshot|nightly|canary)(?![a-z])|[abm]\d)/i;

export interface Respelling {
  version: string;
  /** The release that it wrongly sorts before or after. */
  release: string;
  belongs: 'before' | 'after';
}

/**
 * dpkg sorts letters before `+`, and `+` before `.`. So with `+swirl1` added, 3.3a falls below 3.3, and 1.0.rc1 stays
 * above 1.0. For such a version, this gives a spelling that sorts as upstream means it.
 */
export function respelling(version: string): Respelling | undefined {
  const [, release = '', rest = ''] = /^(\d+(?:\.\d+)*)(.*)$/.exec(version) ?? [];
  // A snapshot that is spelt so already.
  if (/\.\d+\.0\+git/.test(version)) return undefined;
  // Without a dot it is a date or a hash, as in 2024a, and no plain release stands beside it.
  if (!release.includes('.') || rest === '' || rest.startsWith('~')) return undefined;
  const isAbove = rest.startsWith('.') || /^\+(?:[t-z]|s[x-z])/.test(rest);
  if (BEFORE_RELEASE.test(rest))
    return isAbove ? { version: `${release}~${rest.slice(1).toLowerCase()}`, release, belongs: 'before' } : undefined;
  return isAbove ? undefined : { version: `${release}.0${rest}`, release, belongs: 'after' };
}

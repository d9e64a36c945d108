import { compareVersions, debianVersion } from '../debian/version.js';

const STAMP = /^(.*git)(\d{4})(\d\d)(\d\d)(?:\.(\d\d)(\d\d)(\d\d)(?=\.))?/;

/** 20240506.070809 */
const stampOf = (time: number): string =>
  new Date(time * 1000).toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '.');

/** Later than the release that the source names, and rising with each commit's date. A followed branch needs the time of day too. */
export function snapshotVersion(
  released: string | undefined,
  time: number,
  commit: string | undefined,
  isFollowed: boolean,
): string {
  const start = /^(?=.*[1-9])\d+(\.\d+)+$/.test(released ?? '') ? `${released}.0+` : '0~';
  return `${start}git${stampOf(time).slice(0, isFollowed ? undefined : 8)}${commit ? `.${commit.slice(0, 7)}` : ''}`;
}

/** The version for another commit. It is above the current one even if the commit's date is not, as after a rebase. */
export function nextSnapshot(current: string, time: number, commit: string): string {
  const [, start, year, month, day, hours = 23, minutes = 59, seconds = 59] = STAMP.exec(current) ?? [];
  const justAfter = Date.parse(`${year}-${month}-${day}T${hours}:${minutes}:${seconds}Z`) / 1000 + 1;
  const version = (prefix: string, at: number): string => `${prefix}${stampOf(at)}.${commit.slice(0, 7)}`;
  // With +swirl, as that is what apt compares.
  const rises = (next: string): boolean =>
    compareVersions(`${debianVersion(next)}+swirl`, `${debianVersion(current)}+swirl`) > 0;
  const alike = start && justAfter ? version(start, Math.max(time, justAfter)) : undefined;
  return alike && rises(alike) ? alike : version(`${current}.0+git`, time);
}

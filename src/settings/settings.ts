import { join } from 'node:path';
import { isFile } from '../files/files.js';
import { SwirlError, UsageError } from '../text/errors.js';
import { formatSize, parseDuration, parseSize } from '../text/units.js';

interface Kind<T> {
  expected: string;
  parse(text: string): T | undefined;
}

const matching = (pattern: RegExp, expected: string): Kind<string> => ({
  expected,
  parse: (text) => (pattern.test(text) ? text : undefined),
});
const duration: Kind<number> = { expected: 'a time such as 90s, 30m, 12h or 1d', parse: parseDuration };
const size: Kind<number> = { expected: 'a size such as 500M or 10G', parse: parseSize };
const url = matching(/^[a-z][a-z+]*:\S+$/, 'the URL of a Debian mirror');
const toggle: Kind<boolean> = {
  expected: 'yes or no (also 1 or 0, true or false)',
  parse: (text) => (/^(1|yes|true|on)$/i.test(text) ? true : /^(0|no|false|off)$/i.test(text) ? false : undefined),
};
const sourceLines = matching(
  /^(deb\s+(\[.*\]\s*)?[^\s[]\S*:\S.*[ \t]\S.*(\n+|$))+$/,
  "a list of one-line apt sources, each like 'deb URL SUITE COMPONENT'",
);

function setting<T, Default>(kind: Kind<T>, fallback: Default): Kind<T> & { fallback: T | Default } {
  return { ...kind, fallback };
}

const table = {
  suite: setting(matching(/^[a-z]+(-[a-z]+)*$/, 'a release name such as trixie or noble'), undefined),
  arch: setting(matching(/^[a-z][a-z0-9]+$/, 'a Debian architecture such as i386 or arm64'), undefined),
  mirror: setting(url, undefined),
  securityMirror: setting(url, undefined),
  keyring: setting(matching(/^\/[^\s,\]]+$/, 'the absolute path of a keyring, without spaces'), undefined),
  extraSources: setting(sourceLines, ''),
  refreshAfter: setting(duration, 86_400),
  layerCacheSize: setting(size, 10 * 2 ** 30),
  treeCacheSize: setting(size, 5 * 2 ** 30),
  maxExtractedSize: setting(size, 8 * 2 ** 30),
  downloadTimeout: setting(duration, 30),
  timeout: setting(duration, 0),
  ccache: setting(toggle, true),
  resume: setting(toggle, true),
  compression: setting(matching(/^(auto|xz|zstd)$/, 'auto, xz or zstd'), 'auto'),
  offline: setting(toggle, false),
  preferMirrors: setting(toggle, false),
  isolation: setting(matching(/^(auto|userns|sudo)$/, 'auto, userns or sudo'), 'auto'),
  overlay: setting(toggle, true),
  yes: setting(toggle, false),
};

type Name = keyof typeof table;
export type Settings = { readonly [N in Name]: (typeof table)[N]['fallback'] } & { readonly refresh: boolean };
export type SettingFlags = Partial<Record<Name | 'refresh', string | boolean>>;

const spell = (name: string, separator: string): string => name.replace(/[A-Z]/g, `${separator}$&`).toLowerCase();

export const settingNames = (Object.keys(table) as Name[]).map((name) => ({
  name,
  key: spell(name, '-'),
  variable: `SWIRLBUILD_${spell(name, '_').toUpperCase()}`,
}));

/** Flags beat the environment, which beats the tree's swirlbuild.yaml. */
export async function loadSettings(tree: string, flags: SettingFlags, warn: (text: string) => void): Promise<Settings> {
  const file = join(tree, 'swirlbuild.yaml');
  // Consent to change the host is the user's to give, not a cloned tree's.
  const keys = settingNames.map(({ key }) => key).filter((key) => key !== 'yes');
  const stored = isFile(file) ? (await import('./settings-file.js')).readSettingsFile(file, keys, warn) : undefined;

  const values = settingNames.map(({ name, key, variable }) => {
    const entry = stored?.get(key);
    const candidates = [
      { text: flags[name]?.toString(), place: `--${key}`, Failure: UsageError },
      { text: process.env[variable] || undefined, place: variable, Failure: SwirlError },
      { text: entry?.text || undefined, place: `${file}:${entry?.line}: ${key}`, Failure: SwirlError },
    ];
    const chosen = candidates.find(({ text }) => text !== undefined);
    if (chosen?.text === undefined) return [name, table[name].fallback];
    const value = table[name].parse(chosen.text.trim());
    if (value !== undefined) return [name, value];
    throw new chosen.Failure(`${chosen.place} cannot be '${chosen.text}'`, { hint: `Give ${table[name].expected}.` });
  });
  return { ...Object.fromEntries(values), refresh: flags.refresh === true } as Settings;
}

export function tooLarge(name: string, limit: number): SwirlError {
  return new SwirlError(`${name} unpacks to more than the limit of ${formatSize(limit)}`, {
    hint: "If it really is that large, raise 'max-extracted-size' in swirlbuild.yaml or SWIRLBUILD_MAX_EXTRACTED_SIZE.",
  });
}

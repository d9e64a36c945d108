import { readFileSync } from 'node:fs';
import { unlessMissing } from '../files/files.js';

/** The version of each package that was installed for a build; none if its .buildinfo is gone. */
export function builtWith(path: string): Map<string, string> {
  const text = unlessMissing(() => readFileSync(path, 'utf8')) ?? '';
  const list = /^Installed-Build-Depends:((?:\n .*)*)/m.exec(text)?.[1] ?? '';
  return new Map([...list.matchAll(/^ (\S+) \(= (\S+)\)/gm)].map(([, name = '', version = '']) => [name, version]));
}

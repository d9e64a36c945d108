import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { readText } from '../files/encoding.js';
import { isAccessible, isFile } from '../files/files.js';

/** Those of the user's environment variables whose names match. */
export function variablesLike(names: RegExp): Record<string, string> {
  return Object.fromEntries(
    Object.entries(process.env).flatMap(([name, value]) => (value && names.test(name) ? [[name, value]] : [])),
  );
}

/** A tool's configuration file, by a path that may be relative to the user's home; nothing if there is none. */
export function userFile(path: string | undefined): string {
  const whole = path && resolve(homedir(), path);
  return whole && isAccessible(whole, 'read') && isFile(whole) ? readText(whole) : '';
}

import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir, userInfo } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { isAccessible, isFile } from '../files/files.js';
import { SwirlError } from '../text/errors.js';

export const userId = process.getuid?.() ?? 0;
export const groupId = process.getgid?.() ?? 0;

let architecture: string | undefined;

export function hostArchitecture(): string {
  return (architecture ??= evidentArchitecture() ?? askDpkg());
}

/** Saves starting dpkg on a system with a single architecture, where the name of libc's file list gives it away. */
function evidentArchitecture(): string | undefined {
  const likely = process.arch === 'x64' ? 'amd64' : process.arch;
  return !existsSync('/var/lib/dpkg/arch') && existsSync(`/var/lib/dpkg/info/libc6:${likely}.list`)
    ? likely
    : undefined;
}

function askDpkg(): string {
  try {
    return execFileSync('/usr/bin/dpkg', ['--print-architecture'], { encoding: 'utf8' }).trim();
  } catch (cause) {
    throw new SwirlError('dpkg does not run here', { hint: 'swirlbuild needs a Debian host.', cause });
  }
}

export function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // Containers often run under an id that has no account.
    return process.env.LOGNAME ?? process.env.USER ?? `user${userId}`;
  }
}

const xdgDefaults = { CACHE: '.cache', CONFIG: '.config', DATA: '.local/share' };

export function xdgDirectory(kind: keyof typeof xdgDefaults): string {
  const configured = process.env[`XDG_${kind}_HOME`];
  return join(configured && isAbsolute(configured) ? configured : join(homedir(), xdgDefaults[kind]), 'swirlbuild');
}

export function hasProgram(name: string): boolean {
  const directories = [...(process.env.PATH ?? '/usr/bin').split(':'), '/usr/sbin', '/sbin'];
  return directories.some(
    (directory) => isAccessible(join(directory, name), 'execute') && isFile(join(directory, name)),
  );
}

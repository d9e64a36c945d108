import { readFileSync } from 'node:fs';
import type { Login } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import type { HostApt } from './host-config.js';

/** An entry of apt_auth.conf(5) for everything below a URL. */
export function loginEntry(url: string, { user, password }: Login): string {
  if (/\s/.test(user + password)) {
    throw new SwirlError(`the login for ${url} has a space in it, which apt cannot keep private`, {
      hint: 'Use a token, or a password without spaces.',
    });
  }
  return `machine ${url.replace(/\/*$/, '/')} login ${user}${password && ` password ${password}`}\n`;
}

export function hostOf(url: string): string {
  return /^(?:[a-z0-9+]+:\/\/)?(\[[^\]]*\]|[^/:]*)/.exec(url)?.[1] ?? '';
}

/** The entries of the host's auth.conf that are for these URLs' hosts. */
export function hostLogins({ loginFiles }: HostApt, urls: readonly string[]): string[] {
  const hosts = new Set(urls.map(hostOf).filter(Boolean));
  return loginFiles
    .flatMap((file) =>
      readFileSync(file, 'utf8')
        .replace(/^\s*#.*/gm, '')
        .split(/(?:^|\s)machine\s+/)
        .slice(1),
    )
    .filter((entry) => hosts.has(hostOf(entry.split(/\s/)[0] ?? '')))
    .map((entry) => `machine ${entry.trim()}\n`);
}

import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { unlessMissing } from '../files/files.js';
import { userName } from '../host/host.js';
import { SwirlError } from '../text/errors.js';
import { printable } from '../text/text.js';

export interface Maintainer {
  readonly name: string;
  readonly email: string;
}

/** From DEBFULLNAME and DEBEMAIL (which may be `Name <address>`), else from the user's account. */
export function currentMaintainer(env: NodeJS.ProcessEnv = process.env): Maintainer {
  const address = (env.DEBEMAIL || env.EMAIL || accountAddress()).trim();
  const [, embeddedName, email = address] = /^(.*?)\s*<([^<>]*)>$/.exec(address) ?? [];
  if (!/^[^\s<>,]+$/.test(email)) {
    throw new SwirlError(
      `${env.DEBEMAIL ? 'DEBEMAIL' : 'EMAIL'} is not an e-mail address: ${JSON.stringify(address)}`,
      {
        hint: 'Set DEBEMAIL to one address, such as you@example.org.',
      },
    );
  }
  const name = [env.DEBFULLNAME, embeddedName, accountName()]
    .map((candidate) =>
      printable(candidate ?? '')
        .replace(/[\s<>]+/g, ' ')
        .trim(),
    )
    .find(Boolean);
  return { name: name ?? userName(), email };
}

// Debian's tools reject a bare "root" and a host name without a dot, so the defaults avoid both.
function accountName(): string | undefined {
  if (userName() === 'root') return 'root account';
  const accounts = unlessMissing(() => readFileSync('/etc/passwd', 'utf8'))?.split('\n');
  return accounts
    ?.find((line) => line.startsWith(`${userName()}:`))
    ?.split(':')[4]
    ?.split(',')[0];
}

function accountAddress(): string {
  const host = unlessMissing(() => readFileSync('/etc/mailname', 'utf8').trim().split(/\s/)[0]) || hostname();
  return `${userName() === 'root' ? 'root+swirlbuild' : userName()}@${host}${host.includes('.') ? '' : '.invalid'}`;
}

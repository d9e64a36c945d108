import { unescape } from 'node:querystring';

export interface Login {
  user: string;
  password: string;
}

const SECRET_NAME = /token|secret|pass|pwd|auth(?!or$)|credential|sig(nature)?$|key|jwt|session|ticket|hmac/i;
// What forges, gitweb and download portals use to choose a file.
const PLAIN_NAME =
  /^(a|h|p|r|f|v|id|sf|at|dl|os|arch|ref(_type)?|rev(ision)?|sha|tag|branch|commit|file(name)?|name|path|prefix|format|type|export|view|inline|raw|download|ver(sion)?|build|channel|lang|package|platform|product|project|use_mirror|viasf)$/i;
// A flag, a small number, a version or a file name.
const PLAIN_VALUE = /^(true|false|yes|no|\d{0,5}|v?\d+(\.\d+)+|[\w%+/.-]+\.(tar(\.\w+)?|t[gbx]z2?|zip|deb))$/i;
// The second form is a password with an unescaped / or #, which only an error message will show.
const USER_INFO = /(?<=:\/\/)([^/?#\s]*|[^/\s:@[]+:(?!\d*(?:[/?#]|$))[^\s@]*)@/;
const PARAMETER = /([?&;])([^=&;#?]+)=([^&;#]*)/g;
// A shorter value could be any word of a log.
const SHORTEST_SECRET = 8;
const MASK = '***';

/** Takes `user:password@` or `token@` out of a URL. */
export function splitLogin(url: string): { url: string; login: Login | undefined } {
  const userInfo = USER_INFO.exec(url)?.[1];
  if (!userInfo) return { url, login: undefined };
  const [user = '', ...password] = userInfo.split(':');
  return { url: url.replace(USER_INFO, ''), login: { user: unescape(user), password: unescape(password.join(':')) } };
}

function withoutLogin(url: string): string {
  // With these, a bare user name is just that, as in ssh://git@host/.
  return /(ssh|sftp|scp|ftps?):\/\/[^/:@]*@/.test(url) ? url : url.replace(USER_INFO, '');
}

/** A parameter that we do not know may be a token under any name, so it counts as one. */
function maySign(name: string, value: string): boolean {
  return SECRET_NAME.test(name) || !(PLAIN_NAME.test(name) || PLAIN_VALUE.test(value));
}

function withoutParameters(url: string, isSecret: (name: string, value: string) => boolean): string {
  return url.replace(/\?[^#]*/, (query) =>
    query
      .replace(PARAMETER, (pair, _, name: string, value: string) => (isSecret(name, value) ? '' : pair))
      .replace(/^[&;]/, '?'),
  );
}

/** The values of variables such as GITLAB_TOKEN that a buildfile has put into a URL, wherever in it. */
function tokensFromEnvironment(url: string): string[] {
  return Object.entries(process.env).flatMap(([name, value = '']) =>
    SECRET_NAME.test(name) && name !== 'PWD' && name !== 'OLDPWD' && /^[^/\s]{8,}$/.test(value) && url.includes(value)
      ? value
      : [],
  );
}

/** A download's address as it may be shown and published. */
export function withoutCredentials(url: string): string {
  return tokensFromEnvironment(url).reduce(
    (rest, token) => rest.replaceAll(token, MASK),
    withoutParameters(withoutLogin(url), maySign),
  );
}

/** A link for people to follow, less only what is certainly a credential. */
export function publicLink(url: string): string {
  return withoutParameters(withoutLogin(url), (name) => SECRET_NAME.test(name));
}

const replacements = new Map<string, string>();

/** From now on `redact` also knows this URL's credentials where they stand alone. */
export function rememberCredentials(url: string): void {
  const secrets = tokensFromEnvironment(url);
  const userInfo = withoutLogin(url) === url ? undefined : USER_INFO.exec(url)?.[1];
  if (userInfo) {
    replacements.set(`://${userInfo}@`, '://');
    const [user = '', ...rest] = userInfo.split(':');
    secrets.push(/^(x-oauth-basic)?$/.test(rest.join(':')) ? user : rest.join(':'));
  }
  for (const [pair, separator, name = '', value = ''] of /\?[^#]*/.exec(url)?.[0].matchAll(PARAMETER) ?? []) {
    if (value && maySign(name, value)) replacements.set(pair, `${separator}${name}=${MASK}`);
    if (SECRET_NAME.test(name)) secrets.push(value);
  }
  for (const secret of secrets.flatMap((value) => [value, unescape(value)]))
    if (secret.length >= SHORTEST_SECRET) replacements.set(secret, MASK);
}

/** Any text, as it may be shown or logged. */
export function redact(text: string): string {
  let rest = text;
  for (const [secret, replacement] of replacements) rest = rest.replaceAll(secret, replacement);
  if (!rest.includes('://')) return rest;
  return rest.replace(/(?:s?ftps?|ssh|scp)?:\/\/[^\s'"<>`\\]*[^\s'"<>`\\:,.)]/g, publicLink);
}

const LONGEST_WORD = 4096;

/** Redacts text that comes in pieces. It holds back the last word, which may be half of a credential. */
export class Redactor {
  #held = '';

  push(text: string): string {
    const all = this.#held + text;
    const end = Math.max(all.lastIndexOf('\n'), all.lastIndexOf(' '), all.length - LONGEST_WORD) + 1;
    this.#held = all.slice(end);
    return redact(all.slice(0, end));
  }

  flush(): string {
    const rest = redact(this.#held);
    this.#held = '';
    return rest;
  }
}

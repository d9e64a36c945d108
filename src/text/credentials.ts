import { unescape } from 'node:querystring';

export interface Login {
  user: string;
  password: string;
}

// Whole words, so that neither keyboard nor AUTHOR_NAME is one.
const SECRET_WORD =
  /token$|secret$|^(pass|passwd|password|auth|authorization|credentials?|sig|signature|(api|access|auth)?key|keyid|jwt|session(id)?|ticket|hmac|pat)$/i;
// What forges, gitweb and download portals use to choose a file.
const PLAIN_NAME =
  /^(a|h|p|r|f|v|id|sf|at|dl|os|arch|ref(_type)?|rev(ision)?|sha|tag|branch|commit|file(name)?|name|path|prefix|format|type|export|view|inline|raw|download|ver(sion)?|build|channel|lang|package|platform|product|project|use_mirror|viasf)$/i;
// A short word, a small number, a version or a file name.
const PLAIN_VALUE = /^([a-z-]{0,12}|\d{1,5}|v?\d+(\.\d+)+|[\w%+/.-]+\.(tar(\.\w+)?|t[gbx]z2?|zip|deb)|\*+)$/;
// A SOURCE or a proxy may come without its scheme.
const USER_INFO = /(?<=:\/\/|^(?!.*:\/\/))([^/?#\s]*)@/;
// A password with an unescaped / or #, which makes the URL invalid.
const BROKEN_USER_INFO = /(?<=:\/\/)([^/\s:@[]+:(?!\d*(?:[/?#]|$))[^\s@]*)@/;
const PARAMETER = /([?&;])(?:([^=&;#?]+)=)?([^&;#]*)/g;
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

function withoutLogin(url: string, pattern = USER_INFO): string {
  // With these, a bare user name is just that, as in ssh://git@host/.
  return /(ssh|sftp|scp|ftps?):\/\/[^/:@]*@/.test(url) ? url : url.replace(pattern, '');
}

function isSecretName(name: string): boolean {
  return name.split(/[\W_]+|(?<=[a-z])(?=[A-Z])/).some((word) => SECRET_WORD.test(word));
}

/** A parameter that we do not know may be a token under any name, or under none. */
function maySign(name: string, value: string): boolean {
  return isSecretName(name) || !(PLAIN_NAME.test(name) || PLAIN_VALUE.test(value));
}

function maskParameters(url: string, isSecret: (name: string, value: string) => boolean): string {
  return url.replace(/\?[^#]*/, (query) =>
    query.replace(PARAMETER, (pair, separator: string, name: string | undefined, value: string) =>
      value && isSecret(name ?? '', value) ? `${separator}${name ? `${name}=` : ''}${MASK}` : pair,
    ),
  );
}

const tokens = new Set<string>();

/** Notes the values of variables such as GITLAB_TOKEN, which a buildfile may put anywhere in a URL. */
export function rememberTokens(variables: Readonly<Record<string, string | undefined>>): void {
  for (const [name, value = ''] of Object.entries(variables))
    if (value.length >= SHORTEST_SECRET && !/[/\s]/.test(value) && isSecretName(name)) tokens.add(value);
}

const tokensIn = (url: string): string[] => [...tokens].filter((token) => url.includes(token));

/** A download's address as it may be shown and published. */
export function withoutCredentials(url: string): string {
  const plain = maskParameters(withoutLogin(withoutLogin(url), BROKEN_USER_INFO), maySign);
  return tokensIn(url).reduce((rest, token) => rest.replaceAll(token, MASK), plain);
}

/** A link for people to follow, less only what is certainly a credential. */
export function publicLink(url: string): string {
  return maskParameters(withoutLogin(url), isSecretName);
}

const replacements = new Map<string, string>();

/** From now on `redact` also knows this URL's credentials where they stand alone. */
export function rememberCredentials(url: string): void {
  const secrets = tokensIn(url);
  const userInfo = (withoutLogin(url) === url ? BROKEN_USER_INFO : USER_INFO).exec(url)?.[1];
  if (userInfo) {
    replacements.set(`://${userInfo}@`, '://');
    const [user = '', ...rest] = userInfo.split(':');
    const password = rest.join(':').replace(/^x-oauth-basic$/, '');
    if (password) replacements.set(`${userInfo}@`, '');
    // A user without a password is a token, unless it is a plain word such as "anonymous".
    secrets.push(password || user.replace(/^[a-z]{1,15}$/, ''));
  }
  for (const [pair, , name = '', value = ''] of /\?[^#]*/.exec(url)?.[0].matchAll(PARAMETER) ?? []) {
    if (value && maySign(name, value)) replacements.set(pair, pair.slice(0, -value.length) + MASK);
    if (isSecretName(name)) secrets.push(value);
  }
  for (const secret of secrets.flatMap((value) => [value, unescape(value)]))
    if (secret.length >= SHORTEST_SECRET) replacements.set(secret, MASK);
}

/** Text less the credentials that this run has met, and otherwise just as it was written. */
export function withoutKnownCredentials(text: string): string {
  let rest = text;
  for (const [secret, replacement] of replacements) rest = rest.replaceAll(secret, replacement);
  return rest;
}

/** Any text, as it may be shown or logged. */
export function redact(text: string): string {
  const rest = withoutKnownCredentials(text);
  return rest.includes('://')
    ? rest.replace(/(?:s?ftps?|ssh|scp)?:\/\/[^\s'"<>`\\]*[^\s'"<>`\\:,.)]/g, publicLink)
    : rest;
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

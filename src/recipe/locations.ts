import { SwirlError } from '../text/errors.js';
import { lines } from '../text/text.js';

/** A place to download from. */
export interface Location {
  /** As the buildfile has it, less any `name::`. */
  readonly url: string;
  /** The file name that `name::URL` chose. */
  readonly name?: string;
}

const HAS_SCHEME = /^([^/\s]+::)?[a-z][a-z0-9+.-]*:\/|^apt-source:/i;

export function parseLocation(text: string): Location {
  const [, name, url = text] = /^((?:(?!:\/\/).)*?)::(?=[a-z][a-z0-9+.-]*:|\/)(.*)$/i.exec(text) ?? [];
  if (name !== undefined && !isFileName(name)) {
    throw new SwirlError(`names its download '${name}', which is not a file name`, {
      hint: 'Write name::URL with a plain name, such as foo-1.0.tar.gz::https://example.org/download.',
    });
  }
  return name === undefined ? { url } : { url, name };
}

export function isFileName(name: string): boolean {
  return /^[^/\x00-\x1f]+$/.test(name) && name !== '.' && name !== '..' && Buffer.byteLength(name) <= 240;
}

/** Each line's first word, and the other URLs on it. Other words are remarks, which the original tool ignores too. */
export function splitUrlList(text: string): string[] {
  return lines(text.replace(/(^|\s)#.*|\s\\$/gm, '$1')).flatMap((line) =>
    line
      .trim()
      .split(/,?\s+|,$/)
      .filter((word, index) => word !== '' && (index === 0 || HAS_SCHEME.test(word))),
  );
}

export function isMirror(entry: string): boolean {
  return entry.startsWith('apt-source:') ? /^apt-source:[a-z0-9][a-z0-9+.-]+$/.test(entry) : HAS_SCHEME.test(entry);
}

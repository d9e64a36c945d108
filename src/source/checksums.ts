import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { decodeOrWarn } from '../files/encoding.js';
import { isFile } from '../files/files.js';
import type { Swirl } from '../recipe/swirl.js';
import { SwirlError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import { compareText } from '../text/text.js';

/** SHA-512 digests by file name. */
export type Checksums = ReadonlyMap<string, string>;

export function checksumPath(swirl: Swirl): string {
  return join(dirname(swirl.buildfile), 'checksum');
}

export function readChecksums(swirl: Swirl, warn: (text: string) => void): Checksums | undefined {
  const label = `${swirl.label}/checksum`;
  return isFile(checksumPath(swirl))
    ? parseChecksums(decodeOrWarn(readFileSync(checksumPath(swirl)), label, warn), label)
    : undefined;
}

/** Reads both forms that sha512sum writes. */
export function parseChecksums(text: string, file: string): Checksums {
  const checksums = new Map<string, string>();
  for (const [index, raw] of text.split('\n').entries()) {
    const line = raw.replace(/^[ \t]+/, '');
    if (line.trim() === '' || line.startsWith('#')) continue;
    const match =
      /^(?<escaped>\\)?SHA2?-?512 ?\((?<name>.+)\)\s*=\s*(?<digest>[0-9a-f]{128})\s*$/is.exec(line) ??
      /^(?<escaped>\\)?(?<digest>[0-9a-f]{128})[ \t]+\*?(?<name>.*\S)\s*$/is.exec(line);
    const fail = (problem: string): never => {
      throw new SwirlError(`${file}:${index + 1}: ${problem}`, {
        hint: "Each line is 'SHA512 (file) = 128 hex digits'. To write it anew, remove it and run 'buildswirl <dir> checksum'.",
      });
    };
    const { escaped, name = '', digest = '' } = match?.groups ?? fail('this is not a SHA-512 checksum');
    const fileName = basename(escaped ? name.replaceAll('\\\\', '\\') : name);
    if ((checksums.get(fileName) ?? digest.toLowerCase()) !== digest.toLowerCase())
      fail(`a second, different checksum for ${fileName}`);
    checksums.set(fileName, digest.toLowerCase());
  }
  return checksums;
}

export function formatChecksums(checksums: Checksums): string {
  return [...checksums]
    .sort(([a], [b]) => compareText(a, b))
    .map(
      ([name, digest]) => `${name.includes('\\') ? '\\' : ''}SHA512 (${name.replaceAll('\\', '\\\\')}) = ${digest}\n`,
    )
    .join('');
}

export function unlistedError(swirl: Swirl, names: readonly string[]): SwirlError {
  return new SwirlError(`${swirl.label}/checksum does not list ${names.join(', ')}`, {
    hint: `If VERSION or a URL changed, remove that file and run: buildswirl ${quoteWord(swirl.label)} checksum`,
  });
}

export function mismatchError(swirl: Swirl, name: string, expected: string, actual: string): SwirlError {
  return new SwirlError(`checksum mismatch: ${name} is not the file that ${swirl.label}/checksum lists`, {
    details: [`expected ${expected}`, `got      ${actual}`],
    hint: 'The file was removed, so the next run fetches it again. If upstream replaced it, find out why before renewing the checksum.',
  });
}

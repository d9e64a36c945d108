import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';

// Where Windows-1252 differs from Latin-1, which has only control codes there.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Decodes a file however its editor saved it: UTF-8, UTF-16 or Latin-1, with any byte-order mark and line ending. */
export function decodeText(bytes: Buffer): string {
  const text = decodeBytes(bytes).replace(/^\uFEFF+/, '');
  return text.includes('\n') ? text.replace(/\r+(\n|$)/g, '$1') : text.replaceAll('\r', '\n');
}

function decodeBytes(bytes: Buffer): string {
  const [first, second] = bytes;
  const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return whole.toString('utf16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) {
    return Buffer.from(whole).swap16().toString('utf16le');
  }
  if (isUtf8(bytes)) return bytes.toString();
  // Line by line, because a file that two editors have touched can hold both.
  return bytes.toString('latin1').replace(/[^\n]+/g, (line) => {
    const raw = Buffer.from(line, 'latin1');
    if (isUtf8(raw)) return raw.toString();
    return line.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  });
}

export function readText(path: string): string {
  return decodeText(readFileSync(path));
}

/** The lines that are not blank. */
export function lines(text: string): string[] {
  return text.split('\n').filter((line) => line.trim() !== '');
}

/** Removes escape sequences and control characters, so that foreign text cannot drive a terminal or break XML. */
export function printable(text: string): string {
  return text
    .replace(/\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)?|\x1b[(-+]./g, '')
    .replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]/g, '');
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export function withoutCredentials(url: string): string {
  return url.replace(/(:\/\/)[^/@\s]*:[^/@\s]*@/, '$1');
}

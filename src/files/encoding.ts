import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';

// Where Windows-1252 differs from Latin-1, which has only control codes there.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
// In bytes read as Latin-1: what has the shape of one UTF-8 character, or else one byte outside ASCII.
const NOT_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Decodes a file however its editor saved it: UTF-8, UTF-16 or Latin-1, with any byte-order mark and line ending. */
export function decodeText(bytes: Buffer): string {
  const text = decodeBytes(bytes).replace(/^\uFEFF+/, '');
  return text.includes('\n') ? text.replace(/\r+(\n|$)/g, '$1') : text.replaceAll('\r', '\n');
}

function utf16Order([first, second]: Buffer): 'little' | 'big' | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'little';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'big' : undefined;
}

function decodeBytes(bytes: Buffer): string {
  const order = utf16Order(bytes);
  const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
  if (order) return (order === 'big' ? Buffer.from(whole).swap16() : whole).toString('utf16le');
  if (isUtf8(bytes)) return bytes.toString();
  // Character by character, because a file that two editors have touched can hold both.
  return bytes.toString('latin1').replace(NOT_ASCII, (piece) => {
    const raw = Buffer.from(piece, 'latin1');
    if (isUtf8(raw)) return raw.toString();
    return piece.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  });
}

export function readText(path: string): string {
  return decodeText(readFileSync(path));
}

export interface EncodingGuess {
  line: number;
  message: string;
  remedy: string;
}

/** What `decodeText` has to assume, where the bytes do not say what they are. */
export function encodingGuess(bytes: Buffer): EncodingGuess | undefined {
  const remedy = "Save it as UTF-8; for another code page, 'iconv -f cp1251 -t utf-8' and its like convert it.";
  if (utf16Order(bytes)) {
    const message = 'this file has no byte-order mark, so its encoding was guessed to be UTF-16';
    return bytes[0] === 0 || bytes[1] === 0 ? { line: 1, message, remedy: 'Save it as UTF-8.' } : undefined;
  }
  if (isUtf8(bytes)) return undefined;
  const raw = bytes.toString('latin1').split('\n');
  const line = raw.findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))) + 1;
  return { line, message: 'this is not UTF-8, so its encoding was guessed to be Windows-1252 (Latin-1)', remedy };
}

/** Decodes a file of the user's, and warns under `label` if that takes a guess. */
export function decodeOrWarn(bytes: Buffer, label: string, warn: (text: string) => void): string {
  const guess = encodingGuess(bytes);
  if (guess) warn(`${label}:${guess.line}: ${guess.message}. ${guess.remedy}`);
  return decodeText(bytes);
}

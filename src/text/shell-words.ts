import { SwirlError } from './errors.js';

/** Splits text into words by the shell's quoting rules, and expands nothing. */
export function splitWords(text: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (const [piece, single, double, escaped] of text.matchAll(/'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|\s+|./gs)) {
    if (piece === '"' || piece === "'") {
      throw new SwirlError(`has a ${piece} that is never closed`, { hint: `Close it, or write it as \\${piece}.` });
    }
    if (/^\s/.test(piece)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (escaped !== '\n') {
      word = (word ?? '') + (single ?? double?.replace(/\\([$`"\\])/g, '$1') ?? escaped ?? piece);
    }
  }
  return word === undefined ? words : [...words, word];
}

/** Writes text so that a shell reads it back as one word. */
export function quoteWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Escapes text for use between double quotes. */
export function escapeDoubleQuoted(text: string): string {
  return text.replace(/[$`"\\]/g, '\\$&');
}

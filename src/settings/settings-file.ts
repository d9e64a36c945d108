import { readFileSync } from 'node:fs';
import { isMap, isNode, LineCounter, parseDocument } from 'yaml';
import * as z from 'zod/mini';
import { decodeOrWarn } from '../files/encoding.js';
import { SwirlError } from '../text/errors.js';
import { nearestWord } from '../text/spelling.js';

const valueSchema = z.union([z.string(), z.array(z.string())]);

/** The settings in a swirlbuild.yaml, as text: a list becomes one item a line. */
export function readSettingsFile(
  file: string,
  known: readonly string[],
  warn: (text: string) => void,
): Map<string, { text: string; line: number }> {
  const lineCounter = new LineCounter();
  // Text pasted from a web page has no-break spaces, which YAML does not count as spaces.
  const text = decodeOrWarn(readFileSync(file), file, warn).replaceAll('\u00a0', ' ');
  const document = parseDocument(text, { schema: 'failsafe', lineCounter, prettyErrors: false });
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const hint = "Write one 'name: value' a line, such as 'suite: trixie'.";

  const [syntaxError] = document.errors;
  if (syntaxError) throw new SwirlError(`${file}:${lineAt(syntaxError.pos[0])}: ${syntaxError.message}`, { hint });
  if (!document.contents || document.contents.toString() === '') return new Map();
  if (!isMap(document.contents)) throw new SwirlError(`${file}:1: this is not a list of settings`, { hint });

  return new Map(
    document.contents.items.map((item) => {
      const written = String(item.key);
      const key = written
        .replaceAll('_', '-')
        .replace(/(?<=[a-z])[A-Z]/g, '-$&')
        .toLowerCase();
      const line = lineAt(item.key?.range[0]);
      if (!known.includes(key)) {
        const guess = nearestWord(key, known);
        throw new SwirlError(`${file}:${line}: unknown setting '${written}'`, {
          hint: guess ? `Did you mean '${guess}'?` : `The settings are: ${known.join(', ')}.`,
        });
      }
      const value = valueSchema.safeParse(isNode(item.value) ? toPlain(() => item.value?.toJS(document)) : '');
      if (!value.success) throw new SwirlError(`${file}:${line}: ${written} needs a plain value`, { hint });
      return [key, { text: [value.data].flat().join('\n'), line }];
    }),
  );
}

function toPlain(convert: () => unknown): unknown {
  try {
    return convert();
  } catch {
    // An alias that points nowhere.
    return undefined;
  }
}

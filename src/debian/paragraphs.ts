import { SwirlError } from '../text/errors.js';

/** One paragraph of a deb822(5) file. Field names ignore case; a value keeps its continuation lines as written. */
export class Paragraph {
  readonly #fields = new Map<string, { name: string; value: string }>();

  constructor(fields: Record<string, string | undefined> = {}) {
    for (const [name, value] of Object.entries(fields)) this.set(name, value);
  }

  get(name: string): string | undefined {
    return this.#fields.get(name.toLowerCase())?.value;
  }

  /** `undefined` removes the field. */
  set(name: string, value: string | undefined): void {
    if (value === undefined) this.#fields.delete(name.toLowerCase());
    else this.#fields.set(name.toLowerCase(), { name, value });
  }

  toString(): string {
    const format = ({ name, value }: { name: string; value: string }): string =>
      `${name}:${value.startsWith('\n') ? '' : ' '}${value.replace(/\n(?![ \t])/g, '\n ')}\n`;
    return [...this.#fields.values()].map(format).join('');
  }
}

export function parseParagraphs(text: string, file: string): Paragraph[] {
  const paragraphs: Paragraph[] = [];
  let current: { paragraph: Paragraph; field: string } | undefined;
  for (const [index, line] of text.split('\n').entries()) {
    if (line.startsWith('#')) continue;
    const [, field, value = ''] = /^([^\s:]+)[ \t]*:(.*)$/s.exec(line) ?? [];
    if (/^[ \t\r]*$/.test(line)) {
      current = undefined;
    } else if (field) {
      current = { paragraph: current?.paragraph ?? new Paragraph(), field };
      if (paragraphs.at(-1) !== current.paragraph) paragraphs.push(current.paragraph);
      current.paragraph.set(field, value.trim());
    } else if (current && /^[ \t]/.test(line)) {
      current.paragraph.set(current.field, `${current.paragraph.get(current.field)}\n${line.trimEnd()}`);
    } else {
      throw new SwirlError(`${file}:${index + 1}: this line is not part of a field: ${line.trim()}`, {
        hint: "Write 'Field: value', and start each continuation line with a space.",
      });
    }
  }
  return paragraphs;
}

/** One single-line field of a paragraph that a Debian tool wrote. Much faster than parsing it all. */
export function fieldOf(stanza: string, name: string): string | undefined {
  const start = stanza.startsWith(`${name}: `) ? 0 : stanza.indexOf(`\n${name}: `) + 1 || undefined;
  if (start === undefined) return undefined;
  const end = stanza.indexOf('\n', start);
  return stanza.slice(start + name.length + 2, end < 0 ? undefined : end);
}

export function splitStanzas(index: string): string[] {
  return index.split(/\n{2,}/).flatMap((stanza) => stanza.trim() || []);
}

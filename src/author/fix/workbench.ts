import { readFileSync, realpathSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isFile, listDirectory, writeAtomically } from '../../files/files.js';
import type { Recipe } from '../../recipe/recipe.js';
import { SwirlError } from '../../text/errors.js';
import type { Finding, RecipeEdit } from '../../text/finding.js';
import { quoteWord } from '../../text/shell-words.js';
import { editBytes, editVariable, withLines } from '../editing.js';
import { withVersion } from '../new/buildfile.js';

export type Repair = Finding & { edit: RecipeEdit };

/** A swirl under repair. Its files are always the originals with a list of edits made, so any edit can be taken back. */
export class Workbench {
  /** What each file held before we touched it. */
  readonly originals = new Map<string, Buffer | undefined>();

  /** What `apply` left in each file. */
  readonly #applied = new Map<string, Buffer | undefined>();

  constructor(readonly recipe: Recipe) {}

  /** False once somebody else has saved a file that we edit. */
  get isOurs(): boolean {
    return [...this.#applied].every(([name, content]) => this.read(name)?.toString('hex') === content?.toString('hex'));
  }

  /** Remembers a file that something else is about to change. */
  remember(name: string): Buffer | undefined {
    if (!this.originals.has(name)) this.originals.set(name, this.read(name));
    return this.originals.get(name);
  }

  read(name: string): Buffer | undefined {
    const path = join(this.recipe.swirl.directory, name);
    return isFile(path) ? readFileSync(path) : undefined;
  }

  write(name: string, content: Buffer | undefined, mode = 0o644): void {
    const before = this.read(name);
    this.remember(name);
    if (content && before?.equals(content)) return;
    const path = join(this.recipe.swirl.directory, name);
    if (content)
      return writeAtomically(before ? realpathSync(path) : path, content, before ? statSync(path).mode : mode);
    rmSync(path, { force: true });
    if (before && listDirectory(dirname(path)).length === 0) rmdirSync(dirname(path));
  }

  /** Makes the swirl its original with these edits, and no others. */
  apply(repairs: readonly Repair[]): void {
    if (!this.isOurs)
      throw new SwirlError(`${this.recipe.swirl.label} was edited meanwhile, and is left as it was saved`, {
        hint: `To go on from there: buildswirl fix ${quoteWord(this.recipe.swirl.label)}`,
      });
    const fileOf = ({ edit }: Repair): string => ('file' in edit ? edit.file : 'build');
    const edited = (name: string): boolean => name === 'build' || name.startsWith('debian/');
    for (const name of new Set([...this.originals.keys(), ...repairs.map(fileOf)].filter(edited))) {
      const own = repairs.filter((repair) => fileOf(repair) === name);
      const original = this.remember(name);
      const content = editBytes(original ?? Buffer.alloc(0), (text, inFileTerms) =>
        own.reduce((result, repair) => this.#edit(result, repair, inFileTerms), text),
      );
      this.write(name, own.length > 0 ? content : original);
      this.#applied.set(name, this.read(name));
    }
  }

  #edit(text: string, { edit, isLastResort, message }: Repair, inFileTerms: (added: string) => string): string {
    if ('file' in edit) return withLines(text, inFileTerms(edit.line));
    const comment = isLastResort ? [inFileTerms(`# A last resort: ${message}.`)] : [];
    const spelt = 'set' in edit ? { ...edit, set: inFileTerms(edit.set) } : { ...edit, add: inFileTerms(edit.add) };
    // So that bump can still move it.
    const escape =
      edit.variable === 'SOURCE' ? (url: string): string => withVersion(url, this.recipe.VERSION.typed) : undefined;
    return editVariable(text, spelt, comment, escape);
  }
}

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatDescription, protectSubstitutions } from '../debian/description.js';
import { Paragraph, parseParagraphs } from '../debian/paragraphs.js';
import { relationNames } from '../debian/relations.js';
import { readText } from '../files/encoding.js';
import { hasExecuteBit, isFile } from '../files/files.js';
import { publicLink, withoutKnownCredentials } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import type { Subject } from './subject.js';

export const DEBHELPER = 'debhelper-compat (= 13)';
export const STANDARDS_VERSION = '4.6.2';

export interface Control {
  source: Paragraph;
  packages: Paragraph[];
  /** The package that the recipe's variables describe: the one named PKGNAME, else the first. */
  main: Paragraph;
}

export function readControl({ recipe, srcdir }: Pick<Subject, 'recipe' | 'srcdir'>): Control {
  const path = join(srcdir, 'debian/control');
  const label = `${recipe.swirl.label}/debian/control`;
  const paragraphs = isFile(path) ? parseParagraphs(readText(path), label) : [];
  const source = paragraphs[0]?.get('Package') ? new Paragraph() : (paragraphs.shift() ?? new Paragraph());
  if (paragraphs.some((paragraph) => !paragraph.get('Package'))) {
    throw new SwirlError(`${label} has a paragraph without a Package field`, {
      hint: 'A blank line ends a paragraph. Within a description, write a space and a dot instead.',
    });
  }
  const main =
    paragraphs.find((paragraph) => paragraph.get('Package') === recipe.PKGNAME) ??
    paragraphs[0] ??
    new Paragraph({
      Package: recipe.PKGNAME,
      Architecture: 'any',
      Depends: '\n ${shlibs:Depends},\n ${misc:Depends},',
    });
  return { source, main, packages: paragraphs.length > 0 ? paragraphs : [main] };
}

export function saveControl({ srcdir }: Subject, { source, packages }: Control): void {
  writeFileSync(join(srcdir, 'debian/control'), [source, ...packages].join('\n'));
}

/** Merges the recipe into the swirl's own control file, or into an empty one. */
export function writeControl(subject: Subject): void {
  const control = readControl(subject);
  describeSource(subject, control.source);
  describePackage(subject, control.main);
  saveControl(subject, control);
}

function describeSource({ recipe, maintainer, srcdir }: Subject, source: Paragraph): void {
  const own = (name: string): string | undefined =>
    source.get(name)?.replace(/^(unknown|<insert.*)$/i, '') || undefined;
  const isGenerated = !own('Source');
  source.set('Source', own('Source') ?? recipe.PKGNAME);
  source.set('Section', recipe.SECTION || (own('Section') ?? 'misc'));
  source.set('Priority', own('Priority') ?? 'optional');
  source.set('Maintainer', own('Maintainer') ?? protectSubstitutions(`${maintainer.name} <${maintainer.email}>`));
  if (isGenerated) source.set('Rules-Requires-Root', own('Rules-Requires-Root') ?? 'no');

  const declared = relationNames([own('Build-Depends') ?? '', ...recipe.BUILD_DEPENDS]);
  const debhelper = isFile(join(srcdir, 'debian/compat')) ? 'debhelper' : DEBHELPER;
  addRelations(source, 'Build-Depends', [
    ...(declared.includes('debhelper-compat') ? [] : [debhelper]),
    ...classicTools(srcdir),
    ...recipe.BUILD_DEPENDS,
  ]);
  source.set('Standards-Version', own('Standards-Version') ?? STANDARDS_VERSION);
  source.set('Homepage', protectSubstitutions(publicLink(recipe.HOMEPAGE)) || own('Homepage'));
  if (recipe.GO_IMPORT_PATH) source.set('XS-Go-Import-Path', protectSubstitutions(recipe.GO_IMPORT_PATH));
}

/** The tools that a recipe gets even when it brings its own rules. */
function classicTools(srcdir: string): string[] {
  if (hasExecuteBit(join(srcdir, 'configure'))) return ['autotools-dev'];
  return isFile(join(srcdir, 'CMakeLists.txt')) ? ['cmake'] : [];
}

function describePackage({ recipe }: Subject, main: Paragraph): void {
  main.set('Architecture', recipe.PKGARCH || (main.get('Architecture') ?? 'any'));
  addRelations(main, 'Depends', recipe.RUN_DEPENDS);
  addRelations(main, 'Recommends', recipe.RECOMMENDS);
  addRelations(main, 'Suggests', recipe.SUGGESTS);
  addRelations(main, 'Conflicts', recipe.CONFLICTS);
  addRelations(main, 'Breaks', recipe.BREAKS);
  addRelations(main, 'Replaces', recipe.REPLACES);
  addRelations(main, 'Provides', recipe.PROVIDES);

  // Debian policy requires a long description, so a bare synopsis gets the control file's, or one line of ours.
  const ownBody = /\n[^]*/.exec(main.get('Description') ?? '')?.[0].replace(/\n <insert.*/i, '');
  const fallback = ownBody || '\n This package was built from a swirlbuild recipe.';
  main.set(
    'Description',
    withoutKnownCredentials(formatDescription(recipe.DESCRIPTION)) +
      (recipe.DESCRIPTION.body.length > 0 ? '' : fallback),
  );
}

export function addRelations(paragraph: Paragraph, field: string, relations: readonly string[]): void {
  const present = (paragraph.get(field) ?? '').split(',').map((relation) => relation.replace(/\s+/g, ' ').trim());
  const all = [...new Set([...present, ...relations])].filter(Boolean);
  if (all.length > 0) paragraph.set(field, all.map((relation) => `\n ${relation},`).join(''));
}

import { existsSync, renameSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { isInside } from '../files/files.js';
import { listsFiles } from '../kinds/kinds.js';
import { allCaptures, withoutComments } from '../kinds/reading.js';
import { SourceFiles } from '../kinds/source-files.js';
import type { Recipe } from '../recipe/recipe.js';
import { moveAside } from './generate.js';
import { GENERATED_RULES } from './rules.js';
import type { Subject } from './subject.js';

const BUILD_FILE =
  /^(CMakeLists\.txt|meson\.build|(GNU)?[Mm]akefile(\.am)?|Cargo\.toml|go\.mod|configure(\.ac)?|setup\.py|pyproject\.toml)$/;
// ../lib/m.c, or ${CMAKE_CURRENT_SOURCE_DIR}/../..
const WAY_UP = /(?<![\w.])((?:\.\.\/)+[\w+-][\w+./-]*|(?<=\/)\.\.(?:\/\.\.)*(?=["')\s]))/g;

/**
 * Only the source directory goes into the build. If OVERRIDE_SRCDIR names one whose build file reaches up for its
 * sources, this makes the archive's top the source directory, and gives that with the way down as SOURCE_SUBDIR.
 */
export function includeWhatIsAbove({ recipe, srcdir }: Subject, tmpdir: string): { recipe: Recipe; srcdir: string } {
  const source = new SourceFiles(srcdir);
  const [top = '', ...below] = relative(tmpdir, srcdir).split('/');
  // Rules and lists of the swirl's own count from where it put them.
  if (
    below.length === 0 ||
    recipe.SOURCE_SUBDIR ||
    listsFiles(source) ||
    source.text('debian/rules') !== GENERATED_RULES
  )
    return { recipe, srcdir };
  const texts = source
    .list()
    .filter((name) => BUILD_FILE.test(name))
    .map((name) => withoutComments(source.text(name)));
  const outer = join(tmpdir, top);
  const isAbove = (path: string): boolean => isInside(outer, path) && !isInside(srcdir, path) && existsSync(path);
  if (!allCaptures(WAY_UP, texts.join('\n')).some((path) => isAbove(resolve(srcdir, path)))) return { recipe, srcdir };

  moveAside(join(outer, 'debian'), join(outer, 'debian.upstream'));
  renameSync(join(srcdir, 'debian'), join(outer, 'debian'));
  return { recipe: { ...recipe, SOURCE_SUBDIR: below.join('/') }, srcdir: outer };
}

import { basename, extname, join } from 'node:path';
import type { Kind } from '../kind.js';
import { nothingToInstall, placementFiles, type Placement } from '../placement.js';
import { isInProgramPlace, isNamedFor } from '../programs.js';
import { builtFiles, firstCapture } from '../reading.js';
import { SourceFiles } from '../source-files.js';
import { fontNames } from './name-table.js';

// The numbers of these in a font's naming table.
const [OLD_FAMILY, VERSION, FAMILY] = [1, 5, 16];
const DIRECTORIES: Record<string, string> = {
  '.ttf': 'truetype',
  '.ttc': 'truetype',
  '.otf': 'opentype',
  '.otc': 'opentype',
  '.otb': 'opentype',
};
// Not the font itself: what shows it, what it was made from, and its old or cut-down forms.
const ASIDE =
  /(^|\/)(tests?|docs?|documentation|examples?|specimens?|sources?|src|dev|old|legacy|archive|web\w*|woff2?|node_modules|__MACOSX|debian[^/]*)\//i;
// Inter[opsz,wght].ttf, variable/Inter.ttf, Inter-VF.ttf
const VARIABLE = /\[[^/]*\]|variable|[-_]VF\b/i;

/** Each face once, though a release may hold it as TrueType and OpenType, static and variable, hinted and not. */
function fontsIn(source: SourceFiles): string[] {
  const all = source.files.filter(
    (file) => DIRECTORIES[extname(file).toLowerCase()] && !ASIDE.test(file) && source.has(file),
  );
  const fonts = all.some((file) => !VARIABLE.test(file)) ? all.filter((file) => !VARIABLE.test(file)) : all;
  const demerits = (file: string): number => Number(/unhinted/i.test(file)) * 2 + Number(!/\.tt.$/i.test(file));
  const faces = new Map<string, string>();
  for (const file of fonts.sort((a, b) => demerits(b) - demerits(a))) faces.set(basename(file, extname(file)), file);
  return [...faces.values()].sort();
}

export const font: Kind = {
  id: 'font',
  name: 'fonts',
  isReadyMade: true,
  // A program may bundle a font.
  fits: ({ source, name, isBare }) =>
    isBare &&
    fontsIn(source).length > 0 &&
    !source.files.some((file) => isInProgramPlace(file) && isNamedFor(name, file) && source.isExecutable(file)) &&
    builtFiles(source, /\.(c|cpp|go|rs)$/).length === 0,
  facts(source) {
    const [first] = fontsIn(source);
    const names = first ? fontNames(join(source.directory, first)) : new Map<number, string>();
    const family = names.get(FAMILY) ?? names.get(OLD_FAMILY);
    return {
      version: firstCapture(/^Version (\d+(?:\.\d+)+)/i, names.get(VERSION) ?? ''),
      description: family && `${family} font family`,
    };
  },
  plan({ source, packageName }) {
    const fonts = fontsIn(source).map((from): Placement => {
      const to = `usr/share/fonts/${DIRECTORIES[extname(from).toLowerCase()]}/${packageName.replace(/^fonts-/, '')}/${basename(from)}`;
      return { verb: 'data', from, to };
    });
    if (fonts.length === 0) throw nothingToInstall('font');
    return { defaults: { Architecture: 'all', Section: 'fonts' }, files: placementFiles(fonts) };
  },
  rules: ['place.mk'],
};

import { lstatSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Kind } from '../kind.js';
import { nothingToInstall, placementFiles, wholeSource } from '../placement.js';
import { firstCapture } from '../reading.js';
import { SourceFiles } from '../source-files.js';

const NOT_THEME =
  /^(\.|icon-theme\.cache$|(src|sources?|tests?|docs?|screenshots?|previews?|tools|scripts)$|(GNU)?[Mm]akefile$|meson\.build$|.*\.(sh|py|md)$|package(-lock)?\.json$|node_modules$)/;
const GTK_STYLE = /(^|\/)gtk-[234]\.\d+\/(gtk\.css|gtkrc|gtk\.gresource)$/;
const DEEPEST = 3;

interface Theme {
  /** Within the source; empty for its top. */
  directory: string;
  isIcons: boolean;
}

/** Goes by directories, as an icon theme has more files than are worth listing. */
function themesIn(source: SourceFiles, directory = '', depth = 0): Theme[] {
  const inside = (name: string): string => join(directory, name);
  const entries = source
    .list(directory || '.')
    .filter((name) => lstatSync(join(source.directory, inside(name))).isDirectory());
  const hasStyle = entries.some((name) => source.list(inside(name)).some((file) => GTK_STYLE.test(`${name}/${file}`)));
  const isIcons =
    /^\[Icon Theme\]/m.test(source.text(inside('index.theme'), inside('cursor.theme'))) && entries.length > 0;
  if (hasStyle || isIcons) return [{ directory, isIcons: !hasStyle }];
  if (depth === DEEPEST) return [];
  return entries
    .filter((name) => !NOT_THEME.test(name) && !/^(debian|hicolor)/.test(name))
    .flatMap((name) => themesIn(source, inside(name), depth + 1));
}

/** Desktops know a theme by its directory. One at the top has lost that, and one in dist/ never had it. */
function themeName(source: SourceFiles, directory: string): string | undefined {
  const own = basename(directory);
  if (!/^((dist|build|out|output)([-_].*)?)?$/.test(own)) return own;
  const declared = firstCapture(/^(?:GtkTheme|Name)\s*=([^/\n]*)$/m, source.text(join(directory, 'index.theme')));
  return declared?.replace(/^\.+/, '').concat(/[-_].*/.exec(own)?.[0] ?? '');
}

export const theme: Kind = {
  id: 'theme',
  name: 'theme',
  isReadyMade: true,
  fits: ({ source, isBare }) => isBare && themesIn(source).length > 0,
  facts: (source) => ({ description: firstCapture(/^Comment\s*=(.*)/m, source.text('index.theme')) }),
  plan({ source, name }) {
    const themes = themesIn(source);
    if (themes.length === 0) throw nothingToInstall('theme');
    const placements = themes.flatMap(({ directory, isIcons }) =>
      wholeSource(
        new SourceFiles(join(source.directory, directory)),
        `usr/share/${isIcons ? 'icons' : 'themes'}/${themeName(source, directory) || name}`,
        NOT_THEME,
      ).map((placement) => ('from' in placement ? { ...placement, from: join(directory, placement.from) } : placement)),
    );
    return {
      defaults: { Architecture: 'all', Section: 'x11' },
      relations: { Depends: themes.some(({ isIcons }) => isIcons) ? ['hicolor-icon-theme'] : [] },
      // Looking into each of a theme's files would take minutes.
      variables: { SWIRL_AS_PUBLISHED: ['usr/share/icons'] },
      files: placementFiles(placements),
    };
  },
  rules: ['place.mk'],
};

import { join } from 'node:path';
import { unescape } from 'node:querystring';
import { listDirectory } from '../../files/files.js';
import type { MirrorSettings } from '../kind.js';
import { allCaptures, allMatches } from '../reading.js';
import { userFile, variablesLike } from '../user-settings.js';

const PIP_SETTINGS = /^PIP_((EXTRA_)?INDEX_URL|TRUSTED_HOST|FIND_LINKS|NO_INDEX)$/;
// From a project's page to beside the index: href="../../packages/…"
const BESIDE_INDEX = /href="\.\.\/\.\.\/(\w[\w.-]*)\//g;
const PAGES_READ = 5;

/** A mirror that is a directory, and where its pages have their files. */
function directoriesOf(location: string): string[] {
  const path = unescape(location.replace(/^file:(\/\/)?/, ''));
  if (!path.startsWith('/')) return [];
  const pages = listDirectory(path)
    .slice(0, PAGES_READ)
    .map((project) => userFile(join(path, project, 'index.html')));
  return [path, ...new Set(allCaptures(BESIDE_INDEX, pages.join('')).map((name) => join(path, '..', name)))];
}

export function mirrorSettings(): MirrorSettings {
  const files = [
    '/etc/pip.conf',
    '.pip/pip.conf',
    `${process.env.XDG_CONFIG_HOME ?? '.config'}/pip/pip.conf`,
    process.env.PIP_CONFIG_FILE,
  ];
  // index-url = https://mirror/simple, with any further lines indented
  const written = allMatches(/^([\w-]+)[ \t]*[=:](.*(?:\n[ \t]+\S.*)*)/gm, files.map(userFile).join('\n'))
    .map(([key = '', value = '']) => [
      `PIP_${key.replaceAll('-', '_').toUpperCase()}`,
      value.replace(/\s+/g, ' ').trim(),
    ])
    .filter(([name = '']) => PIP_SETTINGS.test(name));
  const variables: Record<string, string> = { ...Object.fromEntries(written), ...variablesLike(PIP_SETTINGS) };
  const locations = Object.values(variables).flatMap((value) => value.split(/\s+/));
  return { variables, files: {}, directories: locations.flatMap(directoriesOf) };
}

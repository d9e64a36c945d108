import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { packagesProviding } from '../../apt/contents.js';
import { readStart } from '../../files/files.js';
import type { Occasion } from '../kind.js';
import { SourceFiles } from '../source-files.js';

// #!/usr/bin/env -S python3 -u
const SHEBANG = /^#![ \t]*(\S+)(?:[ \t]+(?:-S[ \t]+)?(\S+))?/;

/** The package of each common interpreter. Every system has those that have none. */
export const INTERPRETER_PACKAGES: Record<string, string | undefined> = {
  sh: undefined,
  bash: undefined,
  dash: undefined,
  awk: undefined,
  sed: undefined,
  perl: 'perl',
  python3: 'python3',
  ruby: 'ruby',
  lua: 'lua5.4 | lua',
  node: 'nodejs',
  php: 'php-cli',
  tclsh: 'tcl',
  wish: 'tk',
  zsh: 'zsh',
  fish: 'fish',
  nodejs: 'nodejs',
  make: 'make',
  Rscript: 'r-base-core',
  guile: 'guile-3.0',
  java: 'default-jre-headless',
};

function shebangOf(source: SourceFiles, file: string): { path: string; command: string } | undefined {
  const [, path, argument = ''] =
    (source.has(file) && SHEBANG.exec(readStart(join(source.directory, file), 200).toString('latin1'))) || [];
  return path ? { path, command: basename(basename(path) === 'env' ? argument : path) } : undefined;
}

/** The command that a script starts with, as Debian names it. */
export function interpreterOf(source: SourceFiles, file: string): string | undefined {
  return shebangOf(source, file)?.command.replace(/^python$/, 'python3');
}

/** A script whose first line Debian could not follow, with one that it can; nothing for any other. */
export function withDebianShebang(source: SourceFiles, file: string): Buffer | undefined {
  const shebang = shebangOf(source, file);
  if (!shebang) return undefined;
  const text = readFileSync(join(source.directory, file), 'latin1');
  const [first = ''] = text.split('\n');
  const fits = /^(\/usr)?\/bin\/[^/]+$/.test(shebang.path) && shebang.command !== 'python' && !first.endsWith('\r');
  if (fits) return undefined;
  const options = first.slice(first.lastIndexOf(shebang.command) + shebang.command.length).trimEnd();
  const rest = text.slice(first.length);
  return Buffer.from(
    `#!/usr/bin/${interpreterOf(source, file)}${options}${first.endsWith('\r') ? rest.replaceAll('\r\n', '\n') : rest}`,
    'latin1',
  );
}

export async function interpreterPackages(
  { task, workspace, source }: Occasion,
  files: readonly string[],
): Promise<string[]> {
  const commands = [...new Set(files.flatMap((file) => interpreterOf(source, file) ?? []))];
  const unknown = commands.filter((name) => !Object.hasOwn(INTERPRETER_PACKAGES, name));
  const providers = await packagesProviding(
    task,
    workspace,
    unknown.map((name) => ({ kind: 'command', name })),
  );
  for (const name of unknown.filter((_, index) => providers[index]?.length === 0))
    task.emit({
      type: 'warning',
      text: `no package of the release has the interpreter ${name}; name one that does in RUN_DEPENDS`,
    });
  return [
    ...commands.filter((name) => !unknown.includes(name)).flatMap((name) => INTERPRETER_PACKAGES[name] ?? []),
    ...providers.flatMap(([best]) => best ?? []),
  ];
}

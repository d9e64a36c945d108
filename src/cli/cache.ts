import { storedCategories } from '../report/stored-files.js';
import { formatTable } from '../report/style.js';
import { UsageError } from '../text/errors.js';
import { formatSize } from '../text/units.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, printJson } from './context.js';

export async function cache(invocation: Invocation<{ json?: boolean }>): Promise<number> {
  const { task, workspace } = await openContext(invocation);
  const categories = await Promise.all(
    storedCategories(task, workspace).map(async ({ name, summary, measure }) => ({
      name,
      summary,
      bytes: await measure(),
    })),
  );
  if (invocation.flags.json) {
    printJson({
      directory: workspace.cache,
      bytes: Object.fromEntries(categories.map(({ name, bytes }) => [name, bytes])),
    });
    return 0;
  }
  const total = { name: 'total', summary: '', bytes: categories.reduce((sum, { bytes }) => sum + bytes, 0) };
  const rows = [...categories, total].map(({ name, bytes, summary }) => [
    name,
    formatSize(bytes).padStart(10),
    summary,
  ]);
  print(formatTable([['WHAT', 'SIZE'.padStart(10), ''], ...rows]));
  print(`The cache is in ${workspace.cache}. 'buildswirl clean <what>' frees a part.`);
  return 0;
}

export async function clean(invocation: Invocation<Record<string, unknown>>): Promise<number> {
  const { task, workspace } = await openContext({ ...invocation, args: [] });
  const categories = storedCategories(task, workspace);
  const names = [...categories.map(({ name }) => name), 'all'];
  const chosen = [...invocation.args, ...names.filter((name) => invocation.flags[name] === true)];
  const unknown = chosen.find((name) => !names.includes(name));
  if (unknown !== undefined || chosen.length === 0) {
    throw new UsageError(unknown ? `there is no '${unknown}' to clean` : 'say what to clean', {
      hint: `Choose from: ${names.join(', ')}. 'buildswirl cache' shows their sizes.`,
    });
  }

  const selected = categories.filter(({ name }) => chosen.includes(name) || chosen.includes('all'));
  const sizes = await Promise.all(selected.map(({ measure }) => measure()));
  for (const [index, { name, measure, free }] of selected.entries()) {
    const before = sizes[index] ?? 0;
    if (invocation.flags.dryRun) {
      print(`${name}: would free ${formatSize(before)}`);
      continue;
    }
    await free();
    const after = await measure();
    print(
      `${name}: freed ${formatSize(Math.max(before - after, 0))}${after > 0 ? `; ${formatSize(after)} is in use and stays` : ''}`,
    );
  }
  return 0;
}

import { basename } from 'node:path';
import { offersOf, type Offer } from '../apt/offers.js';
import { isPackageName } from '../debian/package-name.js';
import { distributionOf } from '../host/distribution.js';
import { packageNames } from '../recipe/dependencies.js';
import { formatTable } from '../report/style.js';
import { withoutKnownCredentials } from '../text/credentials.js';
import { errorMessage, UsageError } from '../text/errors.js';
import { compareText, printable } from '../text/text.js';
import { Stock } from '../upkeep/stock.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, printJson, type Context } from './context.js';

export async function search(invocation: Invocation<{ json?: boolean }>): Promise<number> {
  const words = invocation.args.flatMap((text) => text.toLowerCase().match(/\S+/g) ?? []);
  if (words.length === 0) throw new UsageError('say what to look for', { hint: 'As in: buildswirl search json' });
  const context = await openContext({ ...invocation, args: [] });
  const stock = await Stock.take(context.task, context.workspace);
  const rank = (name: string): number =>
    words.includes(name) ? 0 : words.every((word) => name.includes(word)) ? 1 : 2;
  const found = stock.nodes
    .filter(({ name, swirl, recipe }) => {
      const about = recipe ? [...packageNames(recipe), ...Object.values(recipe.DESCRIPTION).flat()] : [];
      const text = [name, basename(swirl.directory), ...about].join(' ').toLowerCase();
      return words.every((word) => text.includes(word));
    })
    .sort((a, b) => rank(a.name) - rank(b.name) || compareText(a.name, b.name));

  const asInDebian = (name: string): string => name.replace(/-swirl$/, '');
  const offers = await inDebian(context, [words.join('-'), ...found.map(({ name }) => asInDebian(name))]);
  const swirls = found.map((node) => ({
    swirl: node.swirl.label,
    name: node.name,
    version: node.recipe?.version ?? null,
    installed: stock.installedFrom(node)[0]?.version ?? null,
    debian: offers.find(({ name }) => name === asInDebian(node.name))?.version ?? null,
    description: node.recipe ? withoutKnownCredentials(node.recipe.DESCRIPTION.synopsis) : null,
  }));
  const debian = offers.filter(({ name }) => name === words.join('-')).map(({ name, version }) => ({ name, version }));
  if (invocation.flags.json) return (printJson({ swirls, debian }), 0);

  const distribution = distributionOf(context.workspace.target.suite).name;
  const rows = swirls.map((row) =>
    [row.name, row.version, row.installed, row.debian, row.swirl, row.description].map((cell) => cell ?? ''),
  );
  if (rows.length === 0) print(`No swirl matches ${printable(words.join(' '))}. 'buildswirl install URL' makes one.`);
  else
    print(
      formatTable([
        ['NAME', 'VERSION', 'INSTALLED', `IN ${distribution.toUpperCase()}`, 'SWIRL', 'DESCRIPTION'],
        ...rows,
      ]),
    );
  for (const { name, version } of debian) print(`${distribution} has ${name} ${version}: apt install ${name}`);
  return 0;
}

async function inDebian({ task, workspace }: Context, candidates: readonly string[]): Promise<Offer[]> {
  const names = [...new Set(candidates)].filter(isPackageName).map((name) => name.replace(/[.+]/g, '[$&]'));
  try {
    return names.length > 0 ? await offersOf(task, workspace, names.join('|'), 'release') : [];
  } catch (error) {
    task.signal.throwIfAborted();
    task.emit({ type: 'warning', text: `the release's own packages are not searched: ${errorMessage(error)}` });
    return [];
  }
}

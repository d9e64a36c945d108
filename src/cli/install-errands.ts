import { DirectoryTaken } from '../author/new/create.js';
import { allNeeds } from '../bulk/graph.js';
import type { Task } from '../processes/task.js';
import type { Swirl } from '../recipe/swirl.js';
import { formatError, shortPath } from '../report/style.js';
import { withoutCredentials } from '../text/credentials.js';
import { explain, SwirlError } from '../text/errors.js';
import { buildDue, dueBuilds, type DueBuild } from '../upkeep/install-builds.js';
import { requestToInstall, type Request } from '../upkeep/requests.js';
import type { Stock } from '../upkeep/stock.js';
import { moveAndBuild } from '../upkeep/upgrade-builds.js';
import type { Context } from './context.js';
import { fixAndReport } from './fix.js';
import { writeSwirl } from './new.js';

/** What `install` has to do before apt can have what one word asks for. */
export interface Errand extends Request {
  builds: DueBuild[];
  /** The swirl has never given a package, and may be one that an earlier run wrote and got no further with. */
  isUnproven: boolean;
}

export async function errandFor(task: Task, stock: Stock, word: string): Promise<Errand> {
  const request = requestToInstall(stock, word);
  const { node, url, update } = request;
  const isUnproven =
    url !== undefined && node?.swirl.label.startsWith('myswirls/') === true && stock.versionsOf(node.name).length === 0;
  const wanted = node ? (update || isUnproven ? allNeeds(node) : [node]) : [];
  return { ...request, isUnproven, builds: await dueBuilds(task, stock.workspace, wanted) };
}

/** Its lines of the plan. */
export function describeErrand({ node, url = '', update, builds, isUnproven }: Errand): string[] {
  if (!node) return [`write a swirl for ${withoutCredentials(url)}, and build it`];
  const { label } = node.swirl;
  return [
    ...builds.map(({ node: { name, recipe, swirl }, rebuildFor }) =>
      rebuildFor.length > 0
        ? `rebuild ${name}: ${rebuildFor.join('; ')}`
        : `build ${name} ${recipe?.version} from ${swirl.label}`,
    ),
    ...(update ? [`move ${label} from ${node.recipe?.VERSION.typed} to ${update.version}, and build it`] : []),
    ...(isUnproven ? [`build ${label}, and edit it if it needs that`] : []),
  ];
}

export type Made = (Pick<Request, 'name' | 'exact'> & { swirl: Swirl | undefined }) | undefined;

/** Gives nothing after a failure, which it has shown. */
export async function carryOut(context: Context, stock: Stock, errand: Errand, prebuilt: boolean): Promise<Made> {
  const { node, name, exact, url, update, builds, isUnproven } = errand;
  try {
    if (!(await buildDue(context, builds))) return undefined;
    const written = !node && url ? await writeSwirl(context, url, { directory: undefined, prebuilt }) : undefined;
    const swirl = node?.swirl ?? written;
    const fixed = swirl && (written || isUnproven) && (await fixAndReport(context, swirl));
    if (fixed && !['built', 'up-to-date'].includes(fixed.outcome)) return undefined;
    if (update && node?.recipe) {
      const outcome = await moveAndBuild({ ...context, shells: false }, node.recipe, update);
      context.signal.throwIfAborted();
      context.sink({ type: 'outcome', outcome }, swirl);
      if (outcome.error) return undefined;
    }
    return { swirl, name, exact };
  } catch (error) {
    context.signal.throwIfAborted();
    // A page or a repository shows only now which download it stands for.
    const known = error instanceof DirectoryTaken && (await errandFor(context.task, stock, error.url));
    if (known && (known.node ?? known.exact)) return carryOut(context, stock, known, prebuilt);
    process.stderr.write(formatError(error instanceof DirectoryTaken ? inTheWay(error) : explain(error)));
    return undefined;
  }
}

function inTheWay({ directory }: DirectoryTaken): SwirlError {
  return new SwirlError(`${shortPath(directory)} is a swirl of that name already, with another source`, {
    hint: "Install that one by its name, or put the new one elsewhere with 'buildswirl new --build URL DIR'.",
  });
}

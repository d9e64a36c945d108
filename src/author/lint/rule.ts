import type { DebianNames } from '../../apt/package-names.js';
import type { Node } from '../../bulk/graph.js';
import type { Task } from '../../processes/task.js';
import type { Finding } from '../../text/finding.js';
import type { Recipe } from '../../recipe/recipe.js';
import type { Swirl } from '../../recipe/swirl.js';
import type { Workspace } from '../../settings/workspace.js';
import { explain } from '../../text/errors.js';

/** What a rule may look at. */
export interface Specimen {
  task: Task;
  workspace: Workspace;
  swirl: Swirl;
  text: string;
  node: Node;
  /** Absent when the buildfile has errors. */
  recipe: Recipe | undefined;
  /** Absent when Debian's lists cannot be had. */
  debian: DebianNames | undefined;
  /** The packages that the repository or a swirl of the tree offers. */
  localNames: ReadonlySet<string>;
}

export interface Rule {
  name: string;
  check(specimen: Specimen): Finding[] | Promise<Finding[]>;
}

/** An error that a build would raise, as a finding. Such messages start with their place, if they have one. */
export function findingFrom(cause: unknown, { label }: Swirl): Finding {
  const { message, hint = '' } = explain(cause);
  const [, file, line, rest = message] =
    (message.startsWith(`${label}/`) && /^(\S+?)(?::(\d+))?:? (.*)/s.exec(message.slice(label.length + 1))) || [];
  return {
    severity: 'error',
    file: file ?? 'build',
    line: line ? Number(line) : undefined,
    message: rest,
    remedy: hint,
  };
}

/** What `check` throws, as findings. */
export function refusals(swirl: Swirl, check: () => unknown): Finding[] {
  try {
    check();
    return [];
  } catch (error) {
    return [findingFrom(error, swirl)];
  }
}

import type { SourceFiles } from '../../kinds/source-files.js';
import type { Task } from '../../processes/task.js';
import type { Recipe } from '../../recipe/recipe.js';
import type { Workspace } from '../../settings/workspace.js';
import type { Finding } from '../../text/finding.js';
import type { Failure } from './failure.js';

/** What a cause may look at. */
export interface Scene extends Failure {
  task: Task;
  workspace: Workspace;
  recipe: Recipe;
  /** As it went into the build. */
  source: SourceFiles;
}

/** Gives nothing unless the failure is of its sort. */
export type Cause = (scene: Scene) => Finding[] | Promise<Finding[]>;

export function because(message: string, more: Partial<Finding> = {}): Finding[] {
  return [{ severity: 'error', message, ...more }];
}

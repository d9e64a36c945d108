import type { BuildRoot } from '../chroot/build-root.js';
import type { CompileOrder } from '../chroot/jobs/resuming.js';
import type { Rules } from '../packaging/rules.js';
import type { SourcePackage } from '../packaging/source-package.js';
import type { Task } from '../processes/task.js';
import type { CheckFinding } from '../text/finding.js';
import type { Recipe } from '../recipe/recipe.js';
import type { Package } from '../repository/packages.js';
import type { Workspace } from '../settings/workspace.js';
import type { Distfile } from '../source/file-names.js';
import type { Job } from './job.js';

/** What the phases so far have made. A phase never edits this: it returns what it adds. */
export interface Products {
  readonly recipe: Recipe;
  readonly srcdir: string;
  readonly distfiles?: readonly Distfile[];
  /** The date of upstream's newest file. */
  readonly newestTime?: number | undefined;
  readonly rules?: Rules;
  /** The distfile that holds its locked dependencies. */
  readonly dependencies?: string | undefined;
  /** The lock files that fetching them wrote or changed. */
  readonly locks?: ReadonlyMap<string, Buffer>;
  readonly sourcePackage?: SourcePackage;
  /** Still under way: the source package's files, and the order for its compile. */
  readonly packing?: Promise<CompileOrder | undefined>;
  readonly compile?: CompileOrder | undefined;
  /** The compression that each of these packages is to have, whatever the setting says. */
  readonly forms?: Record<string, string>;
  readonly root?: BuildRoot;
  /** What pbuilder delivered. */
  readonly results?: readonly string[];
  /** What the checks found in it. */
  readonly findings?: readonly CheckFinding[];
  readonly onTrial?: readonly Package[];
  /** The packages in the repository. */
  readonly packages?: readonly string[];
}

export interface Build extends Products {
  readonly job: Job;
  readonly task: Task;
  readonly workspace: Workspace;
  readonly startedAt: number;
  /** Ours to work in. `tmpdir`, which hooks see, is inside it. */
  readonly scratch: string;
  readonly tmpdir: string;
  readonly distdir: string;
}

export type PhaseResult = Partial<Products> & { /** Shown beside the phase's time. */ note?: string };

export interface Phase {
  readonly name: string;
  when?(build: Build): boolean;
  run(build: Build): Promise<PhaseResult>;
}

/** Something that an earlier phase of the table must have made. */
export function made<T>(product: T | undefined): T {
  if (product === undefined) throw new Error('a phase ran before the one that it needs');
  return product;
}

import type { Need } from '../apt/contents.js';
import { SourceFiles } from './source-files.js';

/** What something says about a project. Any of it may be missing. */
export interface Facts {
  name?: string | undefined;
  version?: string | undefined;
  homepage?: string | undefined;
  description?: string | undefined;
}

/** Something that a project looks for. The first of `options` that Debian has is taken. */
export interface Wish {
  options: Need[];
  required: boolean;
}

/** What a kind is recognised by. */
export interface Project {
  readonly source: SourceFiles;
  /** The swirl lists files to install. */
  readonly hasInstallList: boolean;
  /** Among them are programs that the source has ready. */
  readonly installsReadyMade: boolean;
  /** The Makefile only saves typing another kind's commands. */
  readonly makefileOnlyWraps: boolean;
}

/** How a tool says that something is missing. The first group names it. */
export interface Complaint {
  pattern: RegExp;
  needs(name: string): Need[];
}

/** All that we know about one kind of software. A kind has only the parts that apply to it. */
export interface Kind {
  /** Its folder. */
  readonly id: string;
  /** For the user to read. */
  readonly name: string;
  fits(project: Project): boolean;
  isWrappedBy?(makefile: string, source: SourceFiles): boolean;
  /** What its manifest declares. Files are only read, never run. */
  facts?(source: SourceFiles): Facts;
  /** What its build files look for, as far as reading them tells. */
  wishes?(source: SourceFiles): Wish[];
  /** Build dependencies. */
  tools?(source: SourceFiles): string[];
  /** Matches the build dependencies by which a recipe has chosen its own, in place of one of those tools. */
  readonly ownTools?: Record<string, RegExp>;
  readonly runDepends?: readonly string[];
  /** The files below `kinds/` that drive it. */
  readonly rules: readonly string[];
  /** Its name for debhelper's --buildsystem. */
  readonly debhelper?: string;
  readonly complaints?: readonly Complaint[];
}

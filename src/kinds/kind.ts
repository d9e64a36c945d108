import type { Need } from '../apt/contents.js';
import type { Task } from '../processes/task.js';
import type { Finding } from '../text/finding.js';
import type { Settings } from '../settings/settings.js';
import type { Target, Workspace } from '../settings/workspace.js';
import { SourceFiles } from './source-files.js';

/** What something says about a project. Any of it may be missing. */
export interface Facts {
  name?: string | undefined;
  version?: string | undefined;
  homepage?: string | undefined;
  description?: string | undefined;
  epoch?: string | undefined;
}

/** Something that a project looks for. The first of `options` that Debian has is taken. */
export interface Wish {
  options: Need[];
  required: boolean;
  /** It is always linked, so it is taken whatever it brings. Unless Debian has it, it is taken to be the project's own. */
  isLinked?: boolean;
}

/** What a kind is recognised by. */
export interface Project {
  readonly source: SourceFiles;
  /** What its program is likely to be called. */
  readonly name: string;
  /** The swirl does not say what to install, so that without a kind the package would be empty. */
  readonly isBare: boolean;
  /** The swirl lists files to install. */
  readonly hasInstallList: boolean;
  /** Among them are programs that the source has ready. */
  readonly installsReadyMade: boolean;
  /** The swirl neither changes the Makefile nor gives it arguments. */
  readonly makefileIsUpstreams: boolean;
  /** The Makefile only saves typing another kind's commands. */
  readonly makefileOnlyWraps: boolean;
}

/** How a tool says that something is missing. The first group names it. */
export interface Complaint {
  pattern: RegExp;
  needs(name: string): Need[];
}

/** One source, about to be built for one target. */
export interface Occasion {
  readonly task: Task;
  readonly workspace: Workspace;
  readonly source: SourceFiles;
  readonly name: string;
  readonly packageName: string;
  readonly version: string;
  /** Its dependencies come from a distfile. */
  readonly isLocked: boolean;
  /** So does the interpreter, which the package brings along. */
  readonly locksRuntime?: boolean;
  /** The build itself may download. */
  readonly hasNetwork: boolean;
}

/** What a kind adds to the packaging of one source. */
export interface Plan {
  tools?: readonly string[];
  /** Relations to add to the package, by field. */
  relations?: Record<string, readonly string[]>;
  /** Fields of the package, where the swirl does not set them. */
  defaults?: { Architecture?: string; Section?: string };
  /** The one architecture that the source runs on. */
  madeFor?: string | undefined;
  /** Files must keep their owners. */
  needsRoot?: boolean;
  /** Variables for its rules. */
  variables?: Record<string, readonly string[]>;
  /** Files to write in `debian/`. */
  files?: Record<string, string | Buffer>;
  /** In place of the kind's usual ones. */
  rules?: readonly string[];
}

/** A tool that is new enough for a source. */
export interface Choice {
  /** In place of the usual build dependency. */
  relation: string;
  /** The source package to take from backports. */
  backport?: string | undefined;
  environment?: Record<string, string>;
  /** The tool fetches a newer one of itself, which is for one architecture. */
  fetchesItself?: boolean;
  /** Why, for the user to read. */
  note: string;
}

export interface Toolchain {
  /** The usual build dependency, and those that a choice makes needless. */
  readonly tools: readonly [string, ...string[]];
  /** Matches the build dependencies by which a recipe has chosen its own. */
  readonly ownChoice?: RegExp;
  /** Gives nothing if the usual one will do, and throws if none will. */
  choose(occasion: Occasion): Promise<Choice | undefined>;
}

/** How the user's tools reach a registry. */
export interface MirrorSettings {
  variables: Record<string, string>;
  /** By their paths in a home directory. */
  files: Record<string, string>;
  /** What a mirror that is a directory needs of this machine, beyond the places that those name. */
  directories?: string[];
}

/** A registry of dependencies. Its folder has the `fetch.sh` that collects them and the `locked.mk` that uses them. */
export interface Registry {
  /** What it holds, for the user to read. */
  readonly items: string;
  /** The files in which `fetch.sh` may record what it resolved. */
  lockFiles(target: Pick<Target, 'suite' | 'arch'>): string[];
  hasDependencies(source: SourceFiles): boolean;
  /** A compiler may come from it too, so there may be something to lock without dependencies. */
  readonly holdsTools?: boolean;
  /** It also has the interpreter, for VENDOR=runtime. */
  readonly holdsRuntime?: boolean;
  /** The names of some, for a message. */
  examples?(source: SourceFiles): string[];
  mirrorSettings(): MirrorSettings;
}

/** What a kind has to say to `new`. */
export interface Advice {
  /** Whether to lock the dependencies, or the interpreter too. By default, whenever there are any. */
  lock?: boolean | 'runtime';
  buildDepends?: string[];
  runDepends?: string[];
  /** What its programs need once installed. */
  runWishes?: Wish[];
  notes?: string[];
  warnings?: string[];
}

/** All that we know about one kind of software. A kind has only the parts that apply to it. */
export interface Kind {
  /** Its folder. */
  readonly id: string;
  /** For the user to read. */
  readonly name: string;
  fits(project: Project): boolean;
  /** The Makefile only saves typing its commands. */
  isWrappedBy?(makefile: string, source: SourceFiles): boolean;
  /** The Makefile runs its tool or copies its files, and may or may not do more. */
  isCalledBy?(makefile: string, source: SourceFiles): boolean;
  /** It places files that are ready. `new` names such a kind in the swirl. */
  readonly isReadyMade?: boolean;
  /** Ready-made or not, it may have something to build first. */
  readonly mayCompile?: boolean;
  /** It is a package already, with a name and a licence file of its own. */
  readonly isPackaged?: boolean;
  /** Opens a container that extraction leaves shut. Does nothing the second time. */
  unpack?(task: Task, settings: Settings, source: SourceFiles): Promise<void>;
  /** What its manifest declares. Files are only read, never run. */
  facts?(source: SourceFiles): Facts;
  /** What its build files look for, as far as reading them tells. */
  wishes?(source: SourceFiles): Wish[];
  advise?(occasion: Occasion): Advice | Promise<Advice>;
  plan(occasion: Occasion): Plan | Promise<Plan>;
  /** Also serves any other kind whose plan names its tool, such as a Makefile that calls it. */
  readonly toolchain?: Toolchain;
  readonly registry?: Registry;
  /** The files below `kinds/` that drive it. */
  readonly rules: readonly string[];
  /** Its name for debhelper's --buildsystem. */
  readonly debhelper?: string;
  readonly complaints?: readonly Complaint[];
  /** Other failures of its tools and programs, and what they mean. */
  explain?(log: string): Finding | undefined;
}

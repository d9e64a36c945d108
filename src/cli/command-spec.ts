import type { SettingFlags } from '../settings/settings.js';

/** What commander hands to a command. */
export interface Invocation<Options = object> {
  args: string[];
  flags: SettingFlags & { root?: string; verbose?: boolean } & Options;
  signal: AbortSignal;
  /** The whole command line's grammar, for a command that completes or corrects it. */
  grammar: Grammar;
}

export interface Grammar {
  commands: readonly CommandSpec[];
  globalOptions: readonly OptionSpec[];
}

export type OptionSpec = readonly [flags: string, description: string];

export interface CommandSpec {
  usage: string;
  summary: string;
  options?: readonly OptionSpec[];
  examples?: readonly string[];
  commands?: readonly CommandSpec[];
  /** The words that its argument can be, for the shell to complete. */
  choices?: readonly string[];
  /** Or what of the tree it can be. */
  takes?: 'names' | 'directories';
  /** The heading that help lists it under. */
  group?: string;
  /** It came after the first release, where this word could only mean a swirl's directory. That meaning comes first. */
  isLatecomer?: boolean;
  /** Loads the command only when it is run, since start-up is paid on every run. It gives the exit status. */
  load?(): Promise<(invocation: Invocation<never>) => Promise<number>>;
}

export function nameOf({ usage }: CommandSpec): string {
  return usage.replace(/ .*/, '');
}

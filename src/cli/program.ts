import { Command, Help } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { nameOf, type CommandSpec } from './command-spec.js';
import { COMMANDS, EXAMPLES, GLOBAL_OPTIONS } from './commands.js';

/** Parses a command line and runs its command. */
export async function runProgram(argv: readonly string[], signal: AbortSignal): Promise<void> {
  const words = withDefaultCommand(argv);
  const program = new Command('buildswirl')
    .usage('[options] <command> [arguments]\n       buildswirl [options] <dir> [checksum]')
    .description('Builds Debian packages from swirls, in a clean chroot, into a local apt repository.')
    .version(manifest.version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .showHelpAfterError("Try 'buildswirl --help'.")
    .configureHelp({ showGlobalOptions: true, formatHelp: withCommandsFirst })
    .addHelpText('after', examples(EXAMPLES))
    .exitOverride();
  for (const [flags, description] of GLOBAL_OPTIONS) program.option(flags, description);
  // Setting up all commands takes milliseconds, and only help and suggestions need them.
  const named = COMMANDS.filter((spec) => nameOf(spec) === words[0]);
  for (const spec of named.length > 0 ? named : COMMANDS) addCommand(program, spec, signal);
  await program
    .commandsGroup('Other commands:')
    .helpCommand('help [command]', "print a command's help")
    .parseAsync(words, { from: 'user' });
}

function addCommand(parent: Command, spec: CommandSpec, signal: AbortSignal): void {
  const command = parent.command(spec.usage).description(spec.summary);
  if (spec.group) command.helpGroup(spec.group);
  const path = [parent.parent && parent.name(), command.name()].filter(Boolean).join(' ');
  command.showHelpAfterError(`Try 'buildswirl ${path} --help'.`);
  for (const [flags, description] of spec.options ?? []) command.option(flags, description);
  if (spec.examples) command.addHelpText('after', examples(spec.examples));
  for (const child of spec.commands ?? []) addCommand(command, child, signal);
  const { load } = spec;
  if (!load) return;
  command.action(async () => {
    const grammar = { commands: COMMANDS, globalOptions: GLOBAL_OPTIONS };
    const invocation = { args: command.args, flags: command.optsWithGlobals(), signal, grammar };
    // Its own options would have been refused then.
    const isAsOfOld =
      spec.isLatecomer &&
      !command.options.some((option) => command.getOptionValueSource(option.attributeName()) === 'cli');
    const status = isAsOfOld
      ? await (await import('./former-meaning.js')).asDirectory(command.name(), invocation)
      : undefined;
    process.exitCode = status ?? (await (await load())(invocation as never));
  });
}

/** Commander puts the options above the commands. */
function withCommandsFirst(command: Command, helper: Help): string {
  const sections = Help.prototype.formatHelp.call(helper, command, helper).trimEnd().split('\n\n');
  const options = sections.filter((section) => /^(Global )?Options:/.test(section));
  return `${[...sections.filter((section) => !options.includes(section)), ...options].join('\n\n')}\n`;
}

function examples(list: readonly string[]): string {
  return `\nExamples:\n${list.map((line) => `  ${line}`).join('\n')}`;
}

/** `buildswirl <dir>` means `buildswirl build <dir>`, and `buildswirl <dir> checksum` means `buildswirl checksum <dir>`. */
function withDefaultCommand(argv: readonly string[]): string[] {
  const takesValue = (word: string | undefined): boolean =>
    GLOBAL_OPTIONS.some(([flags]) => flags.startsWith(`${word} <`));
  const operands = [...argv.keys()].filter((index) => !argv[index]?.startsWith('-') && !takesValue(argv[index - 1]));
  const [first, second] = operands.map((index) => argv[index]);
  const isCommand = (word: string): boolean => COMMANDS.some((spec) => nameOf(spec) === word);
  if (first === 'help' && second !== undefined)
    return isCommand(second) ? [...argv, '--help'].filter((_, index) => index !== operands[0]) : [second];
  if (first === undefined || first === 'help' || isCommand(first)) return [...argv];
  if (second === 'checksum' && operands.length === 2)
    return ['checksum', ...argv.filter((_, index) => index !== operands[1])];
  return ['build', ...argv];
}

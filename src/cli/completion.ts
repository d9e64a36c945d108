import { openWorkspace } from '../settings/workspace.js';
import { UsageError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import { nameOf, type CommandSpec, type Grammar, type Invocation, type OptionSpec } from './command-spec.js';
import { print } from './context.js';

const longFlag = ([flags]: OptionSpec): string => /--[\w-]+/.exec(flags)?.[0] ?? '';

/** What may follow a command's name. */
function followers(command: CommandSpec): { words: string[]; options: OptionSpec[] } {
  const children = command.commands ?? [];
  const options = [command, ...children].flatMap((spec) => spec.options ?? []);
  return {
    words: [...children.map(nameOf), ...(command.choices ?? [])],
    options: [...new Map(options.map((option) => [longFlag(option), option])).values()],
  };
}

// Its arguments are what to list, and the words typed so far, which may choose a tree.
const ASK_FOR_SWIRLS = `_buildswirl_swirls() {
\tlocal what=$1 word last='' root=''
\tfor word; do
\t\tcase $last:$word in --root:[!=]* | '=':* | *:--root=*) root=\${word#--root=} ;; esac
\t\tlast=$word
\tdone
\tSWIRLBUILD=\${root:-\${SWIRLBUILD-}} "$_buildswirl_program" completion "$what" 2>/dev/null
}`;

/** Shell that sets `$offers` from `$name`, the command typed so far. Bash and zsh both read it. */
function offersByCommand({ commands, globalOptions }: Grammar): string {
  const branches = commands.map((command) => {
    const { words, options } = followers(command);
    const found = command.takes ? `" $(_buildswirl_swirls ${command.takes} "$@")"` : '';
    return `\t${nameOf(command)}) offers=${quoteWord([...words, ...options.map(longFlag)].join(' '))}${found} ;;`;
  });
  const all = commands.map(nameOf);
  return `\tlocal word name='' offers
\tfor word; do
\t\tcase $word in ${all.join('|')}) name=\${name:-$word} ;; esac
\tdone
\tcase $name in
${branches.join('\n')}
\t*) offers=${quoteWord(all.join(' '))} ;;
\tesac
\techo "$offers" ${globalOptions.map(longFlag).join(' ')}`;
}

const scripts: Record<string, (grammar: Grammar) => string> = {
  bash: (grammar) => `${ASK_FOR_SWIRLS}
_buildswirl_offers() {
${offersByCommand(grammar)}
}
_buildswirl() {
\tlocal _buildswirl_program=$1
\tmapfile -t COMPREPLY < <(compgen -W "$(_buildswirl_offers "\${COMP_WORDS[@]:1:COMP_CWORD-1}")" -- "$2")
}
complete -o plusdirs -o default -F _buildswirl buildswirl`,

  zsh: (grammar) => `#compdef buildswirl
local _buildswirl_program=$words[1]
${ASK_FOR_SWIRLS}
_buildswirl_offers() {
${offersByCommand(grammar)}
}
local -a offers=($(_buildswirl_offers \${words[2,CURRENT-1]}))
[[ $PREFIX == -* ]] || offers=(\${offers:#-*})
compadd -a offers
_files`,

  fish: ({ commands, globalOptions }) => {
    const complete = (...words: string[]): string => `complete -c buildswirl ${words.map(quoteWord).join(' ')}`;
    const option = (spec: OptionSpec, ...condition: string[]): string =>
      complete(...condition, '-l', longFlag(spec).slice(2), ...(spec[0].includes('<') ? ['-r'] : []), '-d', spec[1]);
    const perCommand = commands.flatMap((command) => {
      const after = ['-n', `__fish_seen_subcommand_from ${nameOf(command)}`];
      const { words, options } = followers(command);
      return [
        complete('-n', '__fish_use_subcommand', '-a', nameOf(command), '-d', command.summary),
        ...(words.length > 0 ? [complete(...after, '-a', words.join(' '))] : []),
        ...(command.takes
          ? [
              complete(
                ...after,
                '-a',
                `(set -l typed (commandline -opc); command $typed[1] completion ${command.takes} 2>/dev/null)`,
              ),
            ]
          : []),
        ...options.map((spec) => option(spec, ...after)),
      ];
    });
    return [...globalOptions.map((spec) => option(spec)), ...perCommand].join('\n');
  },
};

export async function completion({ args: [shell = ''], grammar, flags }: Invocation): Promise<number> {
  if (shell === 'names' || shell === 'directories') {
    print((await import('./completion-words.js')).treeWords(await openWorkspace(flags), shell).join('\n'));
    return 0;
  }
  const script = Object.hasOwn(scripts, shell) ? scripts[shell] : undefined;
  if (!script) throw new UsageError(`there is no completion for '${shell}'`, { hint: 'Choose bash, zsh or fish.' });
  print(script({ ...grammar, globalOptions: [...grammar.globalOptions, ['--help', 'print help']] }));
  return 0;
}

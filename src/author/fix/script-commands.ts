import { basename } from 'node:path';
import { allCaptures } from '../../kinds/reading.js';

// Starting a script with --help reaches few of the commands that it runs, so they are read from its text.

// A portable script also names other systems' commands, and Debian has a game called pacman. So only these count unasked.
const EVERYDAY = new Set(
  `git curl wget jq fzf bc file less column hexdump xxd openssl gpg rsync ssh scp unzip zip xz bzip2 zstd patch
   ps pgrep pkill killall dig ping socat nc python3 ruby gawk envsubst sqlite3 tree rg inotifywait tmux
   convert montage identify mogrify ffmpeg ffprobe mpv xclip xsel xdotool xrandr notify-send`.split(/\s+/),
);
// A script that runs a command in this many places asks for it only to give a better error.
const MANY_CALLS = 10;
const SHELL = /^#!.*\b(ba|da|z)?sh\b/;
const NOT_RUN =
  /^\/usr\/(src|share\/(doc|bash-completion|zsh|fish))\/|\/(node_modules|site-packages|tests?|examples?|contrib)\//;
const IN_LIBRARY = /\/(s?bin|games|libexec)\/|^\/usr\/\w+\/[^/]+\/(.*\/)?(lib|src)\//;
// cat <<-'END', and all up to that word
const HERE_DOCUMENT = /<<-?[ \t]*\\?['"]?([A-Za-z_]\w*)['"]?(.*)\n[^]*?^\s*\1$/gm;
// | jq, $(curl, then LC_ALL=C git. Not the pattern of a case, as in git) or git | hg)
const CALL =
  /(?<=^|[;|&({`!]|\b(?:then|do|else|if|elif|while|until|exec|xargs|command)[ \t])[ \t]*(?:\w+=\S*[ \t]+)*([a-z][\w+-]*)(?=[ \t]+[^\s|=(]|[ \t]*$|[ \t]*\|[^\n)]*$)/gm;
// command -v fzf, type -p bat, _command_exists "rg"
const PROBE =
  /\b(?:command -[vV]|type(?: -\w+)?|which|hash|\w*(?:has|have|exists|installed|available)\w*)((?: +["']?[a-z][\w+-]*["']?)+)/g;
// ! command -v fzf, or command -v fzf ||, and then it gives up
const DEMAND =
  /^([ \t]*)(?:if +! +(?:command -v|type|which|hash)((?: +[a-z][\w+-]*)+).*(?:\n.*){0,3}?|(?:command -v|type|which|hash)( +[a-z][\w+-]*).*\|\|.*)\b(?:exit [1-9]|die|abort|fatal)\b/gm;

export interface Calls {
  /** Run without asking whether they are there. */
  plain: string[];
  /** The script gives up without them. */
  demanded: { name: string; isAtStart: boolean }[];
}

export const mayBeRun = (path: string): boolean => !NOT_RUN.test(path);

/** What the shell scripts behind a package's commands run. `files` are its texts, by their paths. */
export function callsIn(files: ReadonlyMap<string, string>, commands: readonly string[]): Calls {
  const names = commands.map((path) => basename(path));
  const isProgram = (path: string): boolean => names.includes(basename(path).replace(/\.(ba)?sh$/, ''));
  const scripts = [...files].filter(([path, text]) => SHELL.test(text) || /\.(ba)?sh$/.test(path));
  const text = scripts
    .filter(([path]) => isProgram(path) || IN_LIBRARY.test(path))
    .map(([, script]) =>
      script
        .replace(HERE_DOCUMENT, '$2')
        .replace(/(^|\s)#.*/g, '$1')
        .replaceAll('\\\n', ' '),
    )
    .join('\n');
  const words = (list: string): string[] => list.match(/[a-z][\w+-]*/g) ?? [];
  const spared = new Set([...allCaptures(PROBE, text).flatMap(words), ...allCaptures(/([\w-]+) *\(\)/g, text)]);
  const code = text.replace(/\b(echo|printf|die|error|warn)\b[ \t]+("[^"$`]*"|'[^']*')/g, '$1');
  const calls = allCaptures(CALL, code).filter((name) => EVERYDAY.has(name));
  const isBuiltOn = (name: string): boolean => calls.filter((other) => other === name).length >= MANY_CALLS;
  return {
    plain: [...new Set(calls)].filter((name) => !spared.has(name) || isBuiltOn(name)),
    demanded: [...text.matchAll(DEMAND)].flatMap(([, indent, all, one]) =>
      words(all ?? one ?? '').map((name) => ({ name, isAtStart: indent === '' })),
    ),
  };
}

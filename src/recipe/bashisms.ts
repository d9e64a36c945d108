const bashisms: [pattern: RegExp, remedy: string][] = [
  [/\$\{\w+:[A-Z][\w-]*\}/, 'Escape the dollar of a substitution variable: \\${python3:Depends}.'],
  [/\w\+?=\(/, 'Dash has no arrays: write a quoted list, one item a line.'],
  [/^\s*[A-Za-z_]\w*\+=/, 'Dash has no +=: write NAME="$NAME more".'],
  [/\$\{\w+(\/|\^|,|:\d|\[)/, 'Dash lacks this expansion: use ${NAME%…}, ${NAME#…}, or $(echo "$NAME" | tr . _).'],
  [/(^|\s)\[\[\s/, 'Dash has no [[ ]]: use [ ] or case.'],
  [/(\[|\btest) .* == /, 'Dash compares with a single =.'],
  [/^\s*function\s/, "Leave out 'function': write name() { … }."],
  [/(^|[;&|{])\s*source\s/, "Write '.' for 'source'."],
  [/(^|[;&|{])\s*(pushd|popd|declare|shopt|let|mapfile)\b(?!=)/, 'Dash lacks this command of bash.'],
  [/<<<|<\(|&>/, 'Dash lacks this redirection: use a pipe, or >file 2>&1.'],
  [/\becho -e\b/, "Dash's echo prints the -e: use printf."],
  [/(?<!\$)\{[\w.*/-]*(,[\w.*/-]*)+\}/, 'Dash does not expand braces: write the words out.'],
];

/** The remedy for the first thing in a line that bash understands and dash does not. */
export function findBashism(line: string): string | undefined {
  return bashisms.find(([pattern]) => pattern.test(line))?.[1];
}

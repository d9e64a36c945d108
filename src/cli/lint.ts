import { lintSwirls } from '../author/lint/lint.js';
import { selectSwirls } from '../recipe/swirl.js';
import { indent, paint, shortPath } from '../report/style.js';
import { plural, printable } from '../text/text.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, printJson } from './context.js';

export async function lint(
  invocation: Invocation<{ json?: boolean; packages?: boolean; strict?: boolean }>,
): Promise<number> {
  const { args, flags } = invocation;
  const { task, workspace } = await openContext({
    ...invocation,
    flags: { ...flags, verbose: flags.verbose === true && !flags.json },
  });
  const swirls = selectSwirls(workspace.tree, args);
  const findings = await lintSwirls(task, workspace, swirls, flags.packages === true);
  const count = (level: string): number => findings.filter(({ severity }) => severity === level).length;
  const [errors, warnings] = [count('error'), count('warning')];

  if (flags.json) {
    printJson({ findings });
  } else {
    for (const { file, line, severity, message, rule, remedy } of findings) {
      const level = { error: paint.red, warning: paint.yellow, note: paint.cyan }[severity](`${severity}:`);
      print(
        `${file.startsWith('/') ? shortPath(file) : file}${line ? `:${line}` : ''}: ${level} ${printable(message)} ${paint.dim(`[${rule}]`)}${remedy && `\n${indent(printable(remedy))}`}`,
      );
    }
    print(`${plural(swirls.length, 'swirl')}: ${plural(errors, 'error')}, ${plural(warnings, 'warning')}`);
  }
  return errors > 0 || (flags.strict && warnings > 0) ? 1 : 0;
}

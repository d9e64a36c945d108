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
  const errors = findings.filter(({ severity }) => severity === 'error').length;

  if (flags.json) {
    printJson({ findings });
  } else {
    for (const { file, line, severity, message, rule, remedy } of findings) {
      const level = (severity === 'error' ? paint.red : paint.yellow)(`${severity}:`);
      print(
        `${file.startsWith('/') ? shortPath(file) : file}${line ? `:${line}` : ''}: ${level} ${printable(message)} ${paint.dim(`[${rule}]`)}\n${indent(printable(remedy))}`,
      );
    }
    print(
      `${plural(swirls.length, 'swirl')}: ${plural(errors, 'error')}, ${plural(findings.length - errors, 'warning')}`,
    );
  }
  return errors > 0 || (flags.strict && findings.length > 0) ? 1 : 0;
}

import { packagesProviding, type Need } from '../../apt/contents.js';
import { allComplaints } from '../../kinds/kinds.js';
import { allCaptures } from '../../kinds/reading.js';
import type { Task } from '../../processes/task.js';
import type { Workspace } from '../../settings/workspace.js';
import type { Finding } from '../../text/finding.js';

// These are of no use in a build root, whoever asks for them.
const FOR_A_REAL_SYSTEM = /^(sudo|doas|su|pkexec|systemctl|docker|podman)$/;
const MOST_NEEDS = 12;

/** What the tools in some output say is missing. */
export function needsIn(output: string): Need[] {
  return allComplaints().flatMap(({ pattern, needs }) =>
    allCaptures(new RegExp(pattern.source, `${pattern.flags}g`), output).flatMap(needs),
  );
}

/** For each need, the edit that names its package in a variable. */
export async function findProviders(
  task: Task,
  workspace: Workspace,
  all: readonly Need[],
  variable: string,
): Promise<Finding[]> {
  const unique = new Map(all.map((need) => [`${need.kind} ${need.name}`, need]));
  const needs = [...unique.values()]
    .filter(({ kind, name }) => kind !== 'command' || !FOR_A_REAL_SYSTEM.test(name))
    .slice(0, MOST_NEEDS);
  const [first] = needs;
  if (!first) return [];
  task.emit({ type: 'notice', text: "looking in Debian's Contents index for what is missing" });
  const missing = `The ${first.kind} ${first.name} is missing`;
  // A header counts only where the compiler would look, and not in another project's own directory.
  const providers = await packagesProviding(task, workspace, needs).catch(() => void task.signal.throwIfAborted());
  if (!providers)
    return [
      { severity: 'error', message: missing, remedy: `'apt-file search' finds its package; add that to ${variable}.` },
    ];

  const findings = new Map<string, Finding>();
  for (const [index, { kind, name }] of needs.entries()) {
    const [best, ...others] = providers[index] ?? [];
    const also = others.length > 0 ? ` (also in ${others.slice(0, 3).join(', ')})` : '';
    if (best && !findings.has(best) && !FOR_A_REAL_SYSTEM.test(best))
      findings.set(best, {
        severity: 'error',
        message: `it has the ${kind} ${name}${also}`,
        edit: { variable, add: best },
      });
  }
  if (providers.some(({ length }) => length > 0)) return [...findings.values()];
  const remedy = 'If it is part of another project, make a swirl for that, and name it in SWIRL_DEPENDS.';
  return [
    { severity: 'error', message: `${missing}, and no package of the release has it where the build looks`, remedy },
  ];
}

import { packagesProviding, type Need } from '../apt/contents.js';
import { allComplaints, KINDS } from '../kinds/kinds.js';
import { allCaptures } from '../kinds/reading.js';
import type { Task } from '../processes/task.js';
import { asHint, type Finding } from '../text/finding.js';
import type { Recipe } from '../recipe/recipe.js';
import type { Workspace } from '../settings/workspace.js';
import { FULL_DISK_HINT, saysDiskIsFull } from '../text/errors.js';
import { ownOutput } from './excerpt.js';

function missingThings(log: string): Need[] {
  const output = ownOutput(log).slice(-400).join('\n');
  const found = allComplaints().flatMap(({ pattern, needs }) =>
    allCaptures(new RegExp(pattern.source, `${pattern.flags}g`), output).flatMap(needs),
  );
  return [...new Map(found.map((need) => [`${need.kind} ${need.name}`, need])).values()].slice(0, 8);
}

const error = (message: string, more: Partial<Finding> = {}): Finding => ({ severity: 'error', message, ...more });

async function missingPackages(task: Task, workspace: Workspace, log: string): Promise<Finding[]> {
  const needs = missingThings(log);
  if (!needs[0]) return [];
  task.emit({ type: 'notice', text: "looking in Debian's Contents index for what is missing" });
  const providers = await packagesProviding(task, workspace, needs).catch(() => undefined);
  if (!providers) {
    const remedy = "'apt-file search' finds its package; add that to BUILD_DEPENDS.";
    return [error(`The ${needs[0].kind} ${needs[0].name} is missing`, { remedy })];
  }
  const findings = new Map<string, Finding>();
  for (const [index, { kind, name }] of needs.entries()) {
    const [best, ...others] = providers[index] ?? [];
    const also = others.length > 0 ? ` (also in ${others.slice(0, 3).join(', ')})` : '';
    if (best && !findings.has(best))
      findings.set(
        best,
        error(`it has the ${kind} ${name}${also}`, { edit: { variable: 'BUILD_DEPENDS', add: best } }),
      );
  }
  return [...findings.values()];
}

function otherCause(workspace: Workspace, recipe: Recipe, log: string): Finding[] {
  if (/override_dh_auto_test\] Error|^dh_auto_test: error/m.test(log))
    return [
      error("upstream's tests failed, and OPTIONS=nocheck skips them", {
        edit: { variable: 'OPTIONS', add: 'nocheck' },
      }),
    ];
  const wantsNetwork = /Could not resolve|failure in name resolution|Network is unreachable|dial tcp/i.test(log);
  if (wantsNetwork && (!recipe.NETWORK || workspace.settings.offline))
    return [error('The build wants the network, which NETWORK=no or --offline takes away')];
  if (/^dh_install: .*(Cannot find|missing files)/m.test(log))
    return [error('debian/install names a file that the build did not make')];
  if (/override_dh_auto_install\] Error/.test(log) && /Permission denied/.test(log))
    return [
      error('The install step writes outside the package', {
        remedy: 'Point it at $(DESTDIR) with MAKE_ARGS or a patch.',
      }),
    ];
  return [];
}

/** The remedy for a failed build, as far as its output tells. */
export async function diagnose(task: Task, workspace: Workspace, recipe: Recipe, log: string): Promise<string> {
  if (saysDiskIsFull(log)) return FULL_DISK_HINT;
  const known = KINDS.flatMap((kind) => kind.explain?.(log) ?? []).filter(
    ({ edit }) => !(edit && 'set' in edit && edit.variable === 'VENDOR' && recipe.VENDOR),
  );
  const missing = known.length > 0 ? known : await missingPackages(task, workspace, log);
  const findings = missing.length > 0 ? missing : otherCause(workspace, recipe, log);
  return (
    findings.map(asHint).join('\n') ||
    'On a terminal, a failed build opens a shell in the chroot; DEBUG_SOURCE=1 opens one on the source.'
  );
}

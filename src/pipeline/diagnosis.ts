import { cmakeNeeds, packagesProviding, type Need } from '../apt/contents.js';
import type { Task } from '../processes/task.js';
import type { Recipe } from '../recipe/recipe.js';
import type { Workspace } from '../settings/workspace.js';
import { FULL_DISK_HINT, saysDiskIsFull } from '../text/errors.js';
import { ownOutput } from './excerpt.js';

/** How build tools say that something is missing. The first group names it. */
const complaints: [Need['kind'], RegExp][] = [
  ['header', /fatal error: '?([\w+./-]+\.h\w*)(?:: No such file|' file not found)/],
  ['header', /(?:error|ERROR):.*?([\w+/-]+\.h)\b.*(?:not found|missing|required|not usable)/],
  ['header', /(?:error|ERROR):.*(?:not find|missing|required|need).*?([\w+/-]+\.h)\b/i],
  ['pkg-config module', /No package '([^']+)' found/],
  ['pkg-config module', /Package '([^']+)',.* not found/],
  ['pkg-config module', /ERROR: Dependency "([^"]+)" not found/],
  ['CMake package', /package configuration file provided by "([^"]+)"/],
  ['library', /cannot find -l([\w+.-]+?):?(?:\s|$)/],
  ['library', /ERROR: .*library '([^']+)' not found/],
  ['library', /error: cannot find library lib([\w+.-]+?)\.so/],
  ['command', /ERROR: Program '([^']+)' not found/],
  ['command', /(?:: (?:line )?\d+|^\S*sh): ([\w+.-]+): (?:command )?not found/],
  ['command', /^make(?:\[\d+\])?: ([\w+.-]+): (?:No such file|Command not found)/],
  ['command', /env: .([\w+.-]+).: No such file/],
  ['Python module', /ModuleNotFoundError: No module named '(\w+)/],
  ['Perl module', /Can't locate \S+ in @INC \(you may need to install the (\S+) module/],
];

function missingThings(log: string): Need[] {
  const output = ownOutput(log).slice(-400);
  const found = complaints.flatMap(([kind, pattern]) =>
    output.flatMap((line) => pattern.exec(line)?.[1] ?? []).map((name) => ({ kind, name })),
  );
  // CMake's own Find modules name no file, but usually have a pkg-config module's or a command's name.
  const cmake = /CMake Error.*\n\s*Could NOT find (\w+)/.exec(output.join('\n'))?.[1]?.toLowerCase();
  if (cmake) found.push(...cmakeNeeds(cmake));
  return [...new Map(found.map((need) => [`${need.kind} ${need.name}`, need])).values()].slice(0, 8);
}

/** The remedy for a failed build, as far as its output tells. */
export async function diagnose(task: Task, workspace: Workspace, recipe: Recipe, log: string): Promise<string> {
  if (saysDiskIsFull(log)) return FULL_DISK_HINT;
  const needs = missingThings(log);
  if (needs.length > 0) {
    task.emit({ type: 'notice', text: "looking in Debian's Contents index for what is missing" });
    const providers = await packagesProviding(task, workspace, needs).catch(() => undefined);
    if (!providers)
      return `The ${needs[0]?.kind} ${needs[0]?.name} is missing. 'apt-file search' finds its package; add that to BUILD_DEPENDS.`;
    const remedies = new Map<string, string>();
    for (const [index, { kind, name }] of needs.entries()) {
      const [best, ...others] = providers[index] ?? [];
      const also = others.length > 0 ? ` (also in ${others.slice(0, 3).join(', ')})` : '';
      if (best && !remedies.has(best))
        remedies.set(best, `Add ${best} to BUILD_DEPENDS: it has the ${kind} ${name}${also}.`);
    }
    if (remedies.size > 0) return [...remedies.values()].join('\n');
  }
  if (/override_dh_auto_test\] Error|^dh_auto_test: error/m.test(log))
    return "Upstream's tests failed. OPTIONS=nocheck skips them.";
  if (
    /Could not resolve|failure in name resolution|Network is unreachable|dial tcp/i.test(log) &&
    (!recipe.NETWORK || workspace.settings.offline)
  ) {
    return 'The build wants the network, which NETWORK=no or --offline takes away.';
  }
  if (/^dh_install: .*(Cannot find|missing files)/m.test(log))
    return 'debian/install names a file that the build did not make.';
  if (/override_dh_auto_install\] Error/.test(log) && /Permission denied/.test(log)) {
    return 'The install step writes outside the package. Point it at $(DESTDIR) with MAKE_ARGS or a patch.';
  }
  return 'On a terminal, a failed build opens a shell in the chroot; DEBUG_SOURCE=1 opens one on the source.';
}

import { distributionSources } from '../apt/mirrors.js';
import { parseSourceLine } from '../debian/sources-list.js';
import { releaseName } from '../host/distribution.js';
import {
  BUILD_TOOLS,
  COMPANION_TOOLS,
  installCommand,
  missingTools,
  type HostPackage,
} from '../processes/host-tools.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { withoutCredentials } from '../text/credentials.js';
import { explain } from '../text/errors.js';
import { requireRunnable } from './sandbox/architectures.js';
import { probeIsolation } from './sandbox/isolation.js';

export interface Readiness {
  state: 'ready' | 'limited' | 'missing';
  text: string;
  remedy?: string | undefined;
}

function tools(label: string, packages: readonly HostPackage[], state: Readiness['state']): Readiness {
  const missing = missingTools(packages);
  if (missing.length === 0) return { state: 'ready', text: `${label} are installed` };
  return { state, text: `${label} are missing: ${missing.join(', ')}`, remedy: installCommand(missing) };
}

/** What this machine has and lacks for building. Changes nothing on it. */
export async function checkReadiness(task: Task, workspace: Workspace): Promise<Readiness[]> {
  const { settings, target } = workspace;
  const checks: (() => Promise<Readiness[]>)[] = [
    async () => [
      tools('the build tools', BUILD_TOOLS, 'missing'),
      tools('the tools that some swirls need', COMPANION_TOOLS, 'limited'),
    ],
    async () => {
      const { privilege, fallbacks, remedy } = await probeIsolation(task, workspace);
      const preferred = `build roots use overlayfs, ${privilege === 'userns' ? 'in a user namespace' : 'as root'}`;
      return fallbacks.length > 0
        ? fallbacks.map((text, index) => ({ state: 'limited', text, remedy: index === 0 ? remedy : undefined }))
        : [{ state: 'ready', text: preferred }];
    },
    async () => {
      // Without consent, so that it names what is missing instead of installing it.
      const [unattended, unwilling] = [
        { ...task, interactive: false },
        { ...workspace, settings: { ...settings, yes: false } },
      ];
      await requireRunnable(unattended, unwilling);
      const [main = ''] = await distributionSources(unattended, unwilling, target.suite);
      const uri = parseSourceLine(main)?.uri ?? '';
      return [
        { state: 'ready', text: `${releaseName(target.suite)}/${target.arch} comes from ${withoutCredentials(uri)}` },
      ];
    },
  ];
  const findings: Readiness[] = [];
  for (const check of checks) {
    findings.push(
      ...(await check().catch((error: unknown): Readiness[] => [
        { state: 'missing', text: explain(error).message, remedy: explain(error).hint },
      ])),
    );
  }
  return findings;
}

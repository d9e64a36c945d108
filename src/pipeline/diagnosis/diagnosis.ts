import { KINDS } from '../../kinds/kinds.js';
import { FULL_DISK_HINT, saysDiskIsFull, SwirlError } from '../../text/errors.js';
import { asHint, isInEffect, type Finding } from '../../text/finding.js';
import { linesThatMatter } from '../excerpt.js';
import type { Cause, Scene } from './cause.js';
import { gitHistory } from './causes/git-history.js';
import { installStep } from './causes/install-step.js';
import { missingPackage } from './causes/missing-package.js';
import { network } from './causes/network.js';
import { newerInterface } from './causes/newer-interface.js';
import { race } from './causes/race.js';
import { submodule } from './causes/submodule.js';
import { tests } from './causes/tests.js';
import { tooOld } from './causes/too-old.js';
import { warningsAsErrors } from './causes/warnings-as-errors.js';
import { readFailure } from './failure.js';

const kindsOwn: Cause = ({ output }) => KINDS.flatMap((kind) => kind.explain?.(output) ?? []);

/** The first that knows the failure explains it. Failing tests can be turned off whatever made them fail. */
const CAUSES: readonly Cause[] = [
  submodule,
  kindsOwn,
  tooOld,
  gitHistory,
  warningsAsErrors,
  race,
  missingPackage,
  newerInterface,
  network,
  installStep,
];

/** A build that failed, with what is known of why. */
export class BuildFailure extends SwirlError {
  constructor(
    log: string,
    readonly signature: string,
    readonly findings: readonly Finding[],
  ) {
    const explained = findings
      .filter(({ isLastResort }, index) => !isLastResort || index === 0)
      .map(asHint)
      .join('\n');
    const fallback =
      'On a terminal, a failed build opens a shell in the chroot; DEBUG_SOURCE=1 opens one on the source.';
    super('the package did not build', {
      details: linesThatMatter(log),
      hint: saysDiskIsFull(log) ? FULL_DISK_HINT : explained || fallback,
    });
  }
}

export async function diagnose(
  setting: Pick<Scene, 'task' | 'workspace' | 'recipe' | 'source'>,
  log: string,
): Promise<BuildFailure> {
  const scene = { ...setting, ...readFailure(log) };
  const untried = async (cause: Cause): Promise<Finding[]> =>
    (await cause(scene)).filter(({ edit }) => !edit || !isInEffect(edit, scene.recipe));
  if (saysDiskIsFull(log)) return new BuildFailure(log, scene.signature, []);
  let findings: Finding[] = [];
  for (const cause of CAUSES) if (findings.length === 0) findings = await untried(cause);
  if (scene.step === 'test') findings = findings.map((finding) => ({ ...finding, isForTests: true }));
  return new BuildFailure(log, scene.signature, [...findings, ...(await untried(tests))]);
}

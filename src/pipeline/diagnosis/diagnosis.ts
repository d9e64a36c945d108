import { KINDS } from '../../kinds/kinds.js';
import { FULL_DISK_HINT, saysDiskIsFull, SwirlError } from '../../text/errors.js';
import { asHint, isInEffect, type Finding } from '../../text/finding.js';
import { quoteWord } from '../../text/shell-words.js';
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
import { readFailure, type Failure } from './failure.js';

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
    readonly failure: Pick<Failure, 'signature' | 'ending'>,
    readonly findings: readonly Finding[],
    details: readonly string[],
    readonly fallback: string,
  ) {
    super('the package did not build', { details, hint: hintFrom(findings) || fallback });
  }

  /** The same, without the advice that has been tried in vain. */
  advising(isWorthIt: (finding: Finding) => boolean): BuildFailure {
    return new BuildFailure(this.failure, this.findings.filter(isWorthIt), this.details, this.fallback);
  }
}

function hintFrom(findings: readonly Finding[]): string {
  const sure = findings.filter(({ isGuess }) => !isGuess);
  // Tests run on after a failure, so what one of them lacked is worth a word.
  const doubts = findings.filter(({ isGuess, isForTests }) => isGuess && isForTests);
  return [
    ...doubts.map((finding) => `${asHint(finding)} A test asked for it, though that may not be the one that failed.`),
    ...sure.filter(({ isLastResort }, index) => !isLastResort || index === 0).map(asHint),
  ].join('\n');
}

export async function diagnose(
  setting: Pick<Scene, 'task' | 'workspace' | 'recipe' | 'source'>,
  log: string,
): Promise<BuildFailure> {
  const failure = readFailure(log);
  const scene = { ...setting, ...failure };
  const details = linesThatMatter(log);
  if (saysDiskIsFull(log)) return new BuildFailure(failure, [], details, FULL_DISK_HINT);
  const untried = async (cause: Cause): Promise<Finding[]> =>
    (await cause(scene)).filter(({ edit }) => !edit || !isInEffect(edit, scene.recipe));
  let findings: Finding[] = [];
  for (const cause of CAUSES) if (findings.every(({ isGuess }) => isGuess)) findings.push(...(await untried(cause)));
  if (findings.some(({ isGuess, edit }) => edit && !isGuess)) findings = findings.filter(({ isGuess }) => !isGuess);
  if (scene.step === 'test') findings = findings.map((finding) => ({ ...finding, isForTests: true }));
  const fallback = `On a terminal, 'buildswirl ${quoteWord(scene.recipe.swirl.label)}' opens a shell in the chroot when it fails; DEBUG_SOURCE=1 opens one on the source.`;
  return new BuildFailure(failure, [...findings, ...(await untried(tests))], details, fallback);
}

import { BuildFailure } from '../../pipeline/diagnosis/diagnosis.js';
import type { Outcome, Run } from '../../pipeline/events.js';
import { runTable } from '../../pipeline/loop.js';
import type { Build, Phase } from '../../pipeline/phase.js';
import { PACKAGE_PHASES, unattended } from '../../pipeline/phases.js';
import { postbuild, publish } from '../../pipeline/phases/publishing.js';
import type { Swirl } from '../../recipe/swirl.js';
import { SwirlError } from '../../text/errors.js';
import { isInEffect, type Finding } from '../../text/finding.js';
import { examine, type Examination } from './examination.js';
import type { Repair } from './workbench.js';

/** One build and trial. */
export interface Round {
  /** Failed, unless the package works. */
  outcome: Outcome;
  /** Equal for rounds that went wrong in the same way. */
  signature: string;
  /** Equal for builds that stopped at the same place. */
  ending?: string;
  /** What there is still to try, with the last resorts last. */
  repairs: Repair[];
  test: string | undefined;
}

export interface Terms {
  isUntried(repair: Repair): boolean;
  /** Whether a package that needs nothing more is to be published. */
  publishes: boolean;
}

export async function playRound(run: Run, swirl: Swirl, { isUntried, publishes }: Terms): Promise<Round> {
  const repairsAmong = (findings: readonly Finding[]): Repair[] =>
    findings.flatMap(({ edit, ...finding }) => (edit ? { ...finding, edit } : [])).filter(isUntried);
  let seen: (Examination & { repairs: Repair[] }) | undefined;
  let known: Finding[] = [];

  const trial: Phase = {
    name: 'trial',
    // What the checks want comes first, as the package may not even install without it.
    when: ({ findings = [], recipe }) =>
      repairsAmong((known = findings.filter(({ edit }) => !edit || !isInEffect(edit, recipe)))).length === 0,
    async run(build) {
      if (build.findings?.some(({ check }) => check === 'empty'))
        throw new SwirlError('the package holds nothing but its docs', {
          hint: `List what it is to install in ${swirl.label}/debian/install.`,
        });
      const examination = await examine(build);
      const findings = examination.findings.filter(({ edit }) => !edit || !isInEffect(edit, build.recipe));
      seen = { ...examination, findings, repairs: repairsAmong(findings) };
      const obstacle = findings.find(({ severity }) => severity === 'error');
      if (!obstacle) return {};
      const reasons = findings.filter(({ check, severity, edit }) => !check && !edit && severity === 'warning');
      const hint = reasons.map(({ message, remedy = '' }) => `${message}. ${remedy}`).join('\n');
      throw new SwirlError(obstacle.message, {
        details: examination.details,
        hint: hint || 'It was started in a root with only its dependencies, and no network.',
      });
    },
  };
  const isDone = (): boolean => publishes && seen?.repairs.length === 0;
  const onlyWhenDone = (phase: Phase): Phase => ({
    ...phase,
    when: (build: Build) => isDone() && (phase.when?.(build) ?? true),
  });

  const outcome = await runTable(
    run,
    swirl,
    [...unattended(PACKAGE_PHASES), trial, ...[publish, postbuild].map(onlyWhenDone)],
    {},
  );
  const { error } = outcome;
  if (error instanceof BuildFailure)
    return { outcome, ...error.failure, repairs: repairsAmong(error.findings), test: undefined };
  const findings = seen?.findings ?? known.filter(({ severity }) => severity !== 'note');
  const signature = [error?.message, ...(error?.details ?? []), ...findings.map(({ message }) => message)].join('\n');
  return { outcome, signature, repairs: seen?.repairs ?? (error ? [] : repairsAmong(known)), test: seen?.test };
}

import { basename } from 'node:path';
import * as z from 'zod/mini';
import type { Outcome } from '../pipeline/events.js';
import { adviceOn, checkFindingSchema, editSchema } from '../text/finding.js';

const text = z.nullable(z.string());

/** One swirl in report.json. Scripts read this: members may be added, but none changed or removed. */
const entrySchema = z.object({
  name: z.string(),
  swirl: z.string(),
  version: text,
  outcome: z.enum(['built', 'up-to-date', 'failed', 'skipped']),
  phase: text,
  culprit: text,
  reason: text,
  error: z.nullable(z.object({ message: z.string(), lines: z.array(z.string()), hint: text })),
  startedAt: z.string(),
  testedAt: text,
  seconds: z.number(),
  phases: z.array(z.object({ name: z.string(), seconds: z.number() })),
  packages: z.array(z.string()),
  findings: z.array(z.extend(checkFindingSchema, { remedy: text, edit: z.nullable(editSchema) })),
  log: text,
  host: text,
});

export const reportSchema = z.object({ swirls: z.array(entrySchema) });
export type ReportEntry = z.output<typeof entrySchema>;

export function toReportEntry(outcome: Outcome): ReportEntry {
  const { error } = outcome;
  return {
    name: outcome.name,
    swirl: outcome.swirl.label,
    version: outcome.version ?? null,
    outcome: outcome.outcome,
    phase: outcome.phase ?? null,
    culprit: outcome.culprit ?? null,
    reason: outcome.reason ?? null,
    error: error ? { message: error.message, lines: [...error.details], hint: error.hint ?? null } : null,
    startedAt: new Date(outcome.startedAt).toISOString(),
    testedAt: outcome.testedAt === undefined ? null : new Date(outcome.testedAt).toISOString(),
    seconds: outcome.seconds,
    phases: [...outcome.phases],
    packages: outcome.packages.map((path) => basename(path)),
    findings: outcome.findings.map((finding) => ({
      ...finding,
      remedy: adviceOn(finding, outcome.swirl.label) || null,
      edit: finding.edit ?? null,
    })),
    log: outcome.log ?? null,
    host: outcome.host ?? null,
  };
}

import type { CompileOrder } from '../chroot/jobs/resuming.js';
import { compileView, digestOfView } from '../packaging/compile-view.js';
import type { Subject } from '../packaging/subject.js';
import { packageDate } from '../packaging/timestamp.js';
import type { Build } from './phase.js';

const inSeconds = (date: Date): number => date.getTime() / 1000;

/** The compile is set apart whether or not resuming is on, so that both ways give the same bytes. */
export async function orderCompile(
  { task, workspace, newestTime, startedAt }: Build,
  subject: Subject,
): Promise<CompileOrder> {
  const date = packageDate({ ...subject.recipe, REVISION: '1', rebuild: undefined }, newestTime);
  const view = await compileView(task, { ...subject, date });
  const digest = workspace.settings.resume ? await digestOfView(task, subject.srcdir, view, startedAt) : undefined;
  return { ...view, date: inSeconds(date), packageDate: inSeconds(subject.date), digest };
}

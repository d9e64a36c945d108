import { takeFingerprint } from '../../recipe/fingerprint.js';
import { publishBuild } from '../../repository/publish.js';
import { buildStem } from '../../repository/records.js';
import { secondsSince } from '../../text/units.js';
import { identityOf } from '../built.js';
import { made, type Phase } from '../phase.js';

export const publish: Phase = {
  name: 'publish',
  async run({ task, workspace, recipe, results, findings = [], startedAt }) {
    const packages = await publishBuild(task, workspace.settings, workspace.repository, {
      stem: buildStem(identityOf(workspace, recipe)),
      results: made(results),
      ...takeFingerprint(recipe.swirl),
      findings: [...findings],
      swirl: recipe.swirl.label,
      rebuiltFor: recipe.rebuild && [...recipe.rebuild.causes],
      seconds: secondsSince(startedAt),
    });
    return { packages };
  },
};

export const postbuild: Phase = {
  name: 'postbuild',
  when: ({ job }) => job.session.snapshot.hooks.includes('postbuild'),
  async run({ job, workspace }) {
    await job.session.call('postbuild', [], workspace.repository);
    return {};
  },
};

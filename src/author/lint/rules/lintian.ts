import { alreadyBuilt } from '../../../pipeline/built.js';
import { ensureTools } from '../../../processes/host-tools.js';
import { run } from '../../../processes/process.js';
import type { Finding } from '../../../text/finding.js';
import { quoteWord } from '../../../text/shell-words.js';
import type { Rule } from '../rule.js';

export const lintian: Rule = {
  name: 'lintian',
  async check({ task, workspace, recipe, swirl }) {
    if (!recipe) return [];
    const packages = alreadyBuilt(workspace, recipe)?.packages;
    if (!packages)
      return [
        {
          severity: 'warning',
          message: 'there is no package for lintian yet',
          remedy: `Run: buildswirl ${quoteWord(swirl.label)}`,
        },
      ];
    await ensureTools(task, workspace.settings, ['lintian']);
    const findings: Finding[] = [];
    for (const file of packages) {
      const output = await run(
        task,
        ['lintian', '--no-cfg', '--allow-root', '--fail-on', 'none', '--tag-display-limit', '0', file],
        { stdout: 'capture' },
      );
      for (const [, level, tag, rest] of output.matchAll(/^([EW]): [^:]+: (\S+)(.*)/gm)) {
        findings.push({
          severity: level === 'E' ? 'error' : 'warning',
          file,
          message: `${tag}${rest}`,
          remedy: `'lintian-explain-tags ${tag}' says what to do.`,
        });
      }
    }
    return findings;
  },
};

import { join } from 'node:path';
import { listDirectory } from '../../../files/files.js';
import { readControl } from '../../../packaging/control.js';
import type { Finding } from '../../../recipe/finding.js';
import { patchNames } from '../../../source/patches.js';
import { refusals, type Rule } from '../rule.js';

export const packaging: Rule = {
  name: 'packaging',
  check({ recipe, swirl }) {
    const applied = patchNames(swirl);
    const ignored = listDirectory(join(swirl.directory, 'patches')).filter(
      (name) => name.endsWith('.diff') && !applied.includes(name),
    );
    return [
      ...(recipe ? refusals(swirl, () => readControl({ recipe, srcdir: swirl.directory })) : []),
      ...ignored.map((name): Finding => ({
        severity: 'warning',
        file: `patches/${name}`,
        message: 'this patch is ignored',
        remedy: 'End its name in .patch.',
      })),
    ];
  },
};

import { join } from 'node:path';
import { listDirectory } from '../../../files/files.js';
import { kindNamed } from '../../../kinds/kinds.js';
import { readControl } from '../../../packaging/control.js';
import { unknownKind } from '../../../packaging/plan.js';
import type { Finding } from '../../../text/finding.js';
import { lineOf } from '../../../recipe/recipe.js';
import { patchNames } from '../../../source/patches.js';
import { refusals, type Rule } from '../rule.js';

export const packaging: Rule = {
  name: 'packaging',
  check({ recipe, swirl, text }) {
    const applied = patchNames(swirl);
    const ignored = listDirectory(join(swirl.directory, 'patches')).filter(
      (name) => name.endsWith('.diff') && !applied.includes(name),
    );
    return [
      ...(recipe ? refusals(swirl, () => readControl({ recipe, srcdir: swirl.directory })) : []),
      ...(recipe?.KIND && !kindNamed(recipe.KIND)
        ? [{ severity: 'warning', line: lineOf(text, 'KIND'), message: unknownKind(recipe.KIND) } as const]
        : []),
      ...ignored.map((name): Finding => ({
        severity: 'warning',
        file: `patches/${name}`,
        message: 'this patch is ignored',
        remedy: 'End its name in .patch.',
      })),
    ];
  },
};

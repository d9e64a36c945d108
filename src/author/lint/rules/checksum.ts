import { warnerOf } from '../../../processes/task.js';
import type { Finding } from '../../../text/finding.js';
import { unservedReason } from '../../../recipe/recipe.js';
import { readChecksums, unlistedError } from '../../../source/checksums.js';
import { distfilesOf, isDependencyFile } from '../../../source/distfiles.js';
import { quoteWord } from '../../../text/shell-words.js';
import { findingFrom, type Rule } from '../rule.js';

export const checksum: Rule = {
  name: 'checksum',
  check({ task, recipe, swirl }) {
    if (!recipe?.SOURCE || unservedReason(recipe)) return [];
    const warning = (message: string, remedy: string): Finding => ({
      severity: 'warning',
      file: 'checksum',
      message,
      remedy,
    });
    try {
      const checksums = readChecksums(swirl, warnerOf(task));
      const names = distfilesOf(recipe, checksums).map(({ name }) => name);
      if (!checksums)
        return [warning('the checksum file is missing', `Run: buildswirl ${quoteWord(swirl.label)} checksum`)];
      // Only a download hook knows what it stores.
      if (recipe.hooks.includes('download')) return [];
      const unlisted = names.filter((name) => !checksums.has(name));
      if (unlisted.length > 0) throw unlistedError(swirl, unlisted);
      const stale = [...checksums.keys()].filter(
        (name) => !names.includes(name) && recipe.ARCHES.length < 2 && !(recipe.VENDOR && isDependencyFile(name)),
      );
      return stale.map((name) =>
        warning(`the line for ${name} is stale: the swirl does not download it`, 'Remove that line.'),
      );
    } catch (error) {
      return [findingFrom(error, swirl)];
    }
  },
};

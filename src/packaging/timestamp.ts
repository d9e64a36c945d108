import { sha256 } from '../files/hash.js';
import type { Recipe } from '../recipe/recipe.js';
import { SwirlError } from '../text/errors.js';

const YEAR_2001 = 978_307_200;
const A_YEAR = 365 * 86_400;

/**
 * A date that depends on the inputs alone: that of upstream's newest file, plus a second per REVISION and an hour per rebuild.
 * A source without dates gets one from its version, so that tools that go by size and date still see an upgrade.
 */
export function packageDate(
  { VERSION, REVISION, rebuild }: Recipe,
  newestTime: number | undefined,
  env = process.env,
): Date {
  const chosen = env.SOURCE_DATE_EPOCH;
  if (chosen && !/^\d{1,11}$/.test(chosen)) {
    throw new SwirlError(`SOURCE_DATE_EPOCH cannot be '${chosen}'`, {
      hint: "Give seconds since 1970, as 'date +%s' prints.",
    });
  }
  if (chosen) return new Date(Number(chosen) * 1000);
  const isDated = newestTime !== undefined && newestTime > YEAR_2001 - 10 * A_YEAR;
  const base = isDated ? newestTime : YEAR_2001 + (parseInt(sha256(VERSION.typed).slice(0, 8), 16) % A_YEAR);
  return new Date((base + 1 + ((parseInt(REVISION, 10) || 0) % 1e9) + (rebuild?.number ?? 0) * 3600) * 1000);
}

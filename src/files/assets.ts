import { existsSync } from 'node:fs';
import { join } from 'node:path';

// This code runs from src/files or from dist/js, which are equally deep.
export const packageRoot = join(import.meta.dirname, '..', '..');

/** The path of a script or template kept beside the source, such as `chroot/sandbox/enter.sh`. */
export function asset(path: string): string {
  return join(import.meta.dirname, '..', path);
}

/** The command line that starts this program again. */
export function ownCommand(): [string, string] {
  return [process.execPath, join(packageRoot, 'dist/js/main.cjs')];
}

export function isCheckout(): boolean {
  return existsSync(join(packageRoot, 'src/cli/main.ts'));
}

import { redact } from './credentials.js';

interface Explanation {
  /** What the user can do about it. */
  hint?: string;
  /** Lines that back the message up, such as a tool's own words. */
  details?: readonly string[];
  cause?: unknown;
}

/** A failure that we expect and can explain. Any other exception is a bug of ours. */
export class SwirlError extends Error {
  readonly hint: string | undefined;
  readonly details: readonly string[];

  constructor(message: string, { hint, details = [], cause }: Explanation = {}) {
    super(redact(message), { cause });
    this.hint = hint && redact(hint);
    this.details = details.map(redact);
  }
}

/** The command line is wrong: exit status 2. */
export class UsageError extends SwirlError {}

export const FULL_DISK_HINT = "Free some disk space ('buildswirl clean' helps), then run the command again.";

export function saysDiskIsFull(output: string): boolean {
  return /No space left on device|Disk quota exceeded/.test(output);
}

const PERMISSION_HINT = 'Check its owner and permissions, or run the command as the user who owns it.';

const systemFaults: Record<string, [cause: string, hint: string]> = {
  ENOSPC: ['no space left on device', FULL_DISK_HINT],
  EDQUOT: ['disk quota exceeded', FULL_DISK_HINT],
  EACCES: ['permission denied', PERMISSION_HINT],
  EPERM: ['operation not permitted', PERMISSION_HINT],
  EROFS: ['read-only file system', 'Choose a writable place with --root, SWIRLBUILD_CACHE or TMPDIR.'],
  ENOENT: ['no such file or directory', 'Check the path.'],
  ENOTDIR: ['part of the path is not a directory', 'Move the file that is in the way.'],
  EEXIST: ['something else has that name', 'Move the file that is in the way.'],
  EISDIR: ['it is a directory, not a file', 'Move the directory that is in the way.'],
};

const verbs: Record<string, string> = {
  mkdir: 'create',
  mkdtemp: 'create',
  scandir: 'list',
  copyfile: 'copy',
  unlink: 'remove',
  rmdir: 'remove',
  stat: 'reach',
  lstat: 'reach',
  realpath: 'reach',
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message || (errorCode(error) ?? error.name) : String(error);
}

/** Puts any exception into the one form that gets printed. */
export function explain(error: unknown): SwirlError {
  if (error instanceof SwirlError) return error;
  if (error instanceof Error && 'syscall' in error) {
    const { code = '', syscall = '', path = 'a file' } = error as NodeJS.ErrnoException;
    if (syscall === 'uv_cwd')
      return new SwirlError('the current directory no longer exists', { hint: 'Change to another one.', cause: error });
    const [cause, hint] = systemFaults[code] ?? [error.message, 'Mend the cause, then run the command again.'];
    return new SwirlError(`cannot ${verbs[syscall] ?? syscall} ${path}: ${cause}`, { hint, cause: error });
  }
  return new SwirlError(`internal error: ${errorMessage(error)}`, {
    hint: 'This is a bug in swirlbuild. Please report it with the lines above.',
    details: error instanceof Error ? error.stack?.split('\n').slice(1) : [],
    cause: error,
  });
}

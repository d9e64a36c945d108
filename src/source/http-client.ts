import { createReadStream } from 'node:fs';
import { STATUS_CODES } from 'node:http';
import { join } from 'node:path';
import { privateApt } from '../apt/private-apt.js';
import { hasProgram } from '../host/host.js';
import { ensureTools, installCommand } from '../processes/host-tools.js';
import { attempt, toolFailure } from '../processes/process.js';
import { withScratch } from '../processes/scratch.js';
import type { Task } from '../processes/task.js';
import type { Settings } from '../settings/settings.js';
import { rememberCredentials, splitLogin } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import { PassingFault, withResponse, type Request, type Response } from './curl.js';

/** Fetches a URL and hands the response to `use`, which reads the body to its end or throws. */
export async function get<T>(
  task: Task,
  settings: Settings,
  request: Request,
  use: (response: Response) => Promise<T>,
): Promise<T> {
  rememberCredentials(request.url);
  const aptWillDo = /^https?:/i.test(request.url) && !settings.yes && !task.interactive;
  if (aptWillDo && !hasProgram('curl')) return withAptsResponse(task, request, use);
  await ensureTools(task, settings, ['curl']);
  return withResponse(task, request, use);
}

/** For a script on a machine without curl, which nobody has allowed us to install. apt's downloader is always there. */
function withAptsResponse<T>(
  task: Task,
  { url: address }: Request,
  use: (response: Response) => Promise<T>,
): Promise<T> {
  return withScratch(async (scratch) => {
    const { url } = splitLogin(address);
    const file = join(scratch, 'download');
    const env = await privateApt(task, scratch, [`deb ${/^\w+:\/\/[^/?#]*/.exec(address)?.[0]} ./`]);
    const result = await attempt(task, ['/usr/lib/apt/apt-helper', 'download-file', url, file], { env });
    const status = result.status === 0 ? 200 : Number(/Failed to fetch \S+ +(\d{3}) /.exec(result.tail)?.[1]);
    if (!status) throw toolFailure('apt could not fetch it', result, `curl may do better: ${installCommand(['curl'])}`);
    return use({ status, header: () => undefined, body: createReadStream(status === 200 ? file : '/dev/null') });
  });
}

export function statusFault({ status, header }: Response): SwirlError {
  const message = `the server answered ${status} ${STATUS_CODES[status] ?? ''}`.trim();
  if (status === 401 || status === 403) {
    return new SwirlError(message, {
      hint: "If it needs a login, put 'machine HOST login NAME password SECRET' in ~/.netrc.",
    });
  }
  if (status < 500 && status !== 408 && status !== 429) return new SwirlError(message);
  return new PassingFault(message, Math.min(Number(header('retry-after')) || 0, 30));
}

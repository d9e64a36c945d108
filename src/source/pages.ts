import type { Task } from '../processes/task.js';
import type { Settings } from '../settings/settings.js';
import { withoutCredentials } from '../text/credentials.js';
import { explain, SwirlError } from '../text/errors.js';
import { get, statusFault } from './http-client.js';

const LARGEST_PAGE = 16 << 20;

/** A small HTTP resource; `undefined` if the server has none. */
export async function fetchText(task: Task, settings: Settings, url: string): Promise<string | undefined> {
  try {
    if (settings.offline) throw new SwirlError('--offline forbids it');
    // A server that drips bytes is never silent, so the whole request has a limit too.
    const request = { url, silence: settings.downloadTimeout, limit: settings.downloadTimeout * 2 };
    return await get(task, settings, request, async (response) => {
      if (response.status !== 200 && response.status !== 404) throw statusFault(response);
      const chunks: Buffer[] = [];
      let size = 0;
      for await (const chunk of response.body) {
        if ((size += chunk.length) > LARGEST_PAGE) throw new SwirlError('it is too large for a page');
        chunks.push(chunk);
      }
      return response.status === 200 ? Buffer.concat(chunks).toString() : undefined;
    });
  } catch (cause) {
    task.signal.throwIfAborted();
    const { message, hint = 'Check the address and the network.' } = explain(cause);
    throw new SwirlError(`cannot read ${withoutCredentials(url)}: ${message}`, { hint, cause });
  }
}

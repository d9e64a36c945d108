import { errorMessage, SwirlError } from '../system/errors.js';
import type { Settings } from '../system/settings.js';
import type { Task } from '../system/task.js';
import { withoutCredentials } from '../system/text.js';
import { discard, get } from './http-client.js';

const LARGEST_PAGE = 16 << 20;

/** A small HTTP resource and the address that it finally came from; `undefined` if the server has none. */
export async function fetchText(
  task: Task,
  settings: Settings,
  url: string,
): Promise<{ text: string; url: string } | undefined> {
  try {
    if (settings.offline) throw new SwirlError('--offline forbids it');
    // A server that drips bytes is never silent, so the whole request has a limit too.
    const signal = AbortSignal.any([task.signal, AbortSignal.timeout(Math.ceil(settings.downloadTimeout * 2000))]);
    const response = await get(url, { signal, silence: settings.downloadTimeout });
    if (response.statusCode !== 200) {
      discard(response);
      if (response.statusCode === 404) return undefined;
      throw new SwirlError(`the server answered ${response.statusCode}`);
    }
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response.body as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > LARGEST_PAGE) throw new SwirlError('it is too large for a page');
      chunks.push(chunk);
    }
    return { text: Buffer.concat(chunks).toString(), url: response.url };
  } catch (cause) {
    task.signal.throwIfAborted();
    throw new SwirlError(`cannot read ${withoutCredentials(url)}: ${errorMessage(cause)}`, {
      hint: 'Check the address and the network.',
      cause,
    });
  }
}

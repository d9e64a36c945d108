import { closeSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod/mini';
import { readRecord, writeRecord } from '../files/files.js';
import type { Task } from '../processes/task.js';
import type { Settings } from '../settings/settings.js';
import { undoTransportCompression } from './content-encoding.js';
import { PassingFault, type Response } from './curl.js';
import { get, statusFault } from './http-client.js';

export interface Transfer {
  url: string;
  /** The file's name, for the progress bar. */
  name: string;
  /** May already hold the start of the file, from an earlier try. */
  destination: string;
}

const BACK_OFF_SECONDS = [0.5, 1, 2];
const MAX_RESUMES = 100;
const resumeSchema = z.object({ validator: z.optional(z.string()) });

/** Downloads with retries, going on from where a broken transfer stopped if the server allows. */
export async function fetchUrl(task: Task, settings: Settings, transfer: Transfer): Promise<void> {
  let failures = 0;
  let furthest = sizeOf(transfer.destination);
  for (let tries = 0; ; tries++) {
    try {
      return await tryOnce(task, settings, transfer);
    } catch (fault) {
      task.signal.throwIfAborted();
      // A try that got further than any before does not count against the limit.
      if (sizeOf(transfer.destination) > furthest && tries < MAX_RESUMES) failures = 0;
      furthest = Math.max(furthest, sizeOf(transfer.destination));
      const pause = BACK_OFF_SECONDS[failures++];
      if (!(fault instanceof PassingFault) || pause === undefined) throw fault;
      task.emit({ type: 'log', text: `${transfer.name}: ${fault.message}; trying again\n` });
      await sleep(Math.max(pause, fault.retryAfter) * 1000, undefined, { signal: task.signal }).catch(() => {});
    }
  }
}

async function tryOnce(task: Task, settings: Settings, { url, name, destination }: Transfer): Promise<void> {
  const resumeFile = `${destination}.resume`;
  const resume = readRecord(resumeFile, resumeSchema);
  const offset = resume ? sizeOf(destination) : 0;
  const headers: Record<string, string> = {};
  if (offset > 0) headers.Range = `bytes=${offset}-`;
  if (offset > 0 && resume?.validator) headers['If-Range'] = resume.validator;

  const { header } = await get(
    task,
    settings,
    { url, silence: settings.downloadTimeout, headers },
    async (response) => {
      const { status } = response;
      const [, start, whole] = /^bytes (\d+)-\d+\/(\d+)?/.exec(response.header('content-range') ?? '') ?? [];
      const continues = status === 206 && Number(start) === offset && validatorOf(response) === resume?.validator;
      if (status !== 200 && !continues) {
        if (status !== 206 && status !== 416) throw statusFault(response);
        rmSync(resumeFile, { force: true });
        throw new PassingFault('the server cannot continue the transfer');
      }

      const total = Number(continues ? whole : response.header('content-length')) || undefined;
      if (!continues) writeFileSync(destination, '');
      writeRecord(resumeFile, { validator: validatorOf(response) });
      const done = await save(response, destination, (size) =>
        task.emit({ type: 'progress', label: name, done: size, total }),
      );
      if (total !== undefined && done < total) throw new PassingFault('the transfer was cut off');
      return response;
    },
  );
  rmSync(resumeFile);
  if (/gzip/.test(header('content-encoding') ?? ''))
    await undoTransportCompression(destination, name, header('content-type'));
}

async function save({ body }: Response, destination: string, onProgress: (size: number) => void): Promise<number> {
  let size = sizeOf(destination);
  const descriptor = openSync(destination, 'a');
  try {
    for await (const chunk of body) {
      writeFileSync(descriptor, chunk);
      onProgress((size += chunk.length));
    }
    return size;
  } finally {
    closeSync(descriptor);
  }
}

function validatorOf({ header }: Response): string | undefined {
  const tag = header('etag');
  return tag && !tag.startsWith('W/') ? tag : header('last-modified');
}

function sizeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}

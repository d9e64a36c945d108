import { closeSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { STATUS_CODES } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod/mini';
import { errorCode, errorMessage, SwirlError } from '../system/errors.js';
import { readRecord, writeRecord } from '../system/files.js';
import type { Task } from '../system/task.js';
import { undoTransportCompression } from './content-encoding.js';
import { discard, get, header, type Response } from './http-client.js';

export interface Transfer {
  url: string;
  /** The file's name, for the progress bar. */
  name: string;
  /** May already hold the start of the file, from an earlier try. */
  destination: string;
  /** Seconds without data after which a try is given up. */
  silence: number;
}

const BACK_OFF_SECONDS = [0.5, 1, 2];
const MAX_RESUMES = 100;
const resumeSchema = z.object({ validator: z.optional(z.string()) });

/** A failure that another try may not meet. */
class PassingFault extends SwirlError {
  constructor(
    message: string,
    readonly retryAfter = 0,
  ) {
    super(message);
  }
}

/** Downloads with retries, going on from where a broken transfer stopped if the server allows. */
export async function fetchHttp(task: Task, transfer: Transfer): Promise<void> {
  let failures = 0;
  let furthest = sizeOf(transfer.destination);
  for (let tries = 0; ; tries++) {
    try {
      return await tryOnce(task, transfer);
    } catch (error) {
      task.signal.throwIfAborted();
      const fault = classify(error, transfer.silence);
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

async function tryOnce(task: Task, { url, name, destination, silence }: Transfer): Promise<void> {
  const resumeFile = `${destination}.resume`;
  const resume = readRecord(resumeFile, resumeSchema);
  const offset = resume ? sizeOf(destination) : 0;
  const headers: Record<string, string> = {};
  if (offset > 0) headers.range = `bytes=${offset}-`;
  if (offset > 0 && resume?.validator) headers['if-range'] = resume.validator;
  const response = await get(url, { signal: task.signal, silence, headers });

  const [, start, whole] = /^bytes (\d+)-\d+\/(\d+)?/.exec(header(response, 'content-range') ?? '') ?? [];
  const continues =
    response.statusCode === 206 && Number(start) === offset && validatorOf(response) === resume?.validator;
  if (response.statusCode !== 200 && !continues) {
    discard(response);
    if (response.statusCode !== 206 && response.statusCode !== 416) throw statusFault(response);
    rmSync(resumeFile, { force: true });
    throw new PassingFault('the server cannot continue the transfer');
  }

  const total = Number(continues ? whole : header(response, 'content-length')) || undefined;
  if (!continues) writeFileSync(destination, '');
  writeRecord(resumeFile, { validator: validatorOf(response) });
  const done = await save(response, destination, (size) =>
    task.emit({ type: 'progress', label: name, done: size, total }),
  );
  if (total !== undefined && done < total) throw new PassingFault('the transfer was cut off');
  rmSync(resumeFile);
  if (/gzip/.test(header(response, 'content-encoding') ?? '')) {
    await undoTransportCompression(destination, name, header(response, 'content-type'));
  }
}

async function save({ body }: Response, destination: string, onProgress: (size: number) => void): Promise<number> {
  let size = sizeOf(destination);
  const descriptor = openSync(destination, 'a');
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      writeFileSync(descriptor, chunk);
      onProgress((size += chunk.length));
    }
    return size;
  } finally {
    closeSync(descriptor);
  }
}

function validatorOf(response: Response): string | undefined {
  const tag = header(response, 'etag');
  return tag && !tag.startsWith('W/') ? tag : header(response, 'last-modified');
}

function sizeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}

function statusFault(response: Response): SwirlError {
  const { statusCode } = response;
  const message = `the server answered ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim();
  if (statusCode < 500 && statusCode !== 408 && statusCode !== 429) return new SwirlError(message);
  return new PassingFault(message, Math.min(Number(header(response, 'retry-after')) || 0, 30));
}

function classify(error: unknown, silence: number): unknown {
  const code = errorCode(error) ?? '';
  const isLocal =
    error instanceof Error && 'syscall' in error && (error.syscall === 'open' || /ENOSPC|EDQUOT/.test(code));
  if (error instanceof SwirlError || isLocal) return error;
  if (code === 'ENOTFOUND') return new SwirlError('the host name is unknown');
  if (/CERT|SELF_SIGNED|UNABLE_TO/.test(code))
    return new SwirlError(`the certificate is not trusted: ${errorMessage(error)}`);
  if (/(HEADERS|BODY)_TIMEOUT/.test(code)) return new PassingFault(`timed out: the server was silent for ${silence} s`);
  if (/SOCKET|ECONNRESET|CONTENT_LENGTH/.test(code)) return new PassingFault('the transfer was cut off');
  return new PassingFault(code === 'ECONNREFUSED' ? 'the connection was refused' : errorMessage(error));
}

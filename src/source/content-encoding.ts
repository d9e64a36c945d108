import { createReadStream, createWriteStream, renameSync, rmSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { constants, createGunzip, gunzipSync } from 'node:zlib';
import { readStart } from '../files/files.js';
import { SwirlError } from '../text/errors.js';

const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

/**
 * "Content-Encoding: gzip" means one of two things: the server compressed the file for the journey,
 * or it is describing a .tar.gz that is compressed anyway. Only the first is to be undone.
 */
export async function undoTransportCompression(path: string, name: string, contentType = ''): Promise<void> {
  const start = readStart(path, 4096);
  if (!isGzip(start)) return;
  const decoded = `${path}.decoded`;
  try {
    const inside = gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH });
    const isTar = inside.toString('latin1', 257, 262) === 'ustar';
    const publishedCompressed =
      /\.(t?gz|crate)$/i.test(name) || /gzip/.test(contentType) || (isTar && !name.endsWith('.tar'));
    if (publishedCompressed && !isGzip(inside)) return;
    await pipeline(createReadStream(path), createGunzip(), createWriteStream(decoded));
    renameSync(decoded, path);
  } catch (cause) {
    if (cause instanceof Error && 'syscall' in cause) throw cause;
    throw new SwirlError('the server sent damaged compressed data', { cause });
  } finally {
    rmSync(decoded, { force: true });
  }
}

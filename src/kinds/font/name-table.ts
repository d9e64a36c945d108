import { readStart } from '../../files/files.js';

const LONGEST_TABLE = 1 << 20;

/** The strings in an OpenType font's naming table, by their numbers. A damaged font has none. */
export function fontNames(path: string): Map<number, string> {
  const names = new Map<number, string>();
  try {
    const header = readStart(path, 4096);
    const record = header.indexOf('name', 12, 'latin1');
    const table = readStart(
      path,
      Math.min(header.readUInt32BE(record + 12), LONGEST_TABLE),
      header.readUInt32BE(record + 8),
    );
    for (let index = 0; record > 0 && index < table.readUInt16BE(2); index++) {
      const [platform, , language, id = 0, length = 0, offset = 0] = [0, 2, 4, 6, 8, 10].map((at) =>
        table.readUInt16BE(6 + index * 12 + at),
      );
      const start = table.readUInt16BE(4) + offset;
      // Windows' records for American English, which every font has.
      if (platform === 3 && language === 0x409)
        names.set(
          id,
          Buffer.from(table.subarray(start, start + length))
            .swap16()
            .toString('utf16le'),
        );
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return names;
}

import { readStart } from '../../files/files.js';
import { allCaptures } from '../reading.js';
import { highest } from '../toolchains.js';

export interface Elf {
  /** Debian's name, if it has one. */
  arch: string | undefined;
  /** As opposed to a library or an object file. */
  isProgram: boolean;
  /** The sonames that it is linked with. */
  needed: string[];
  /** The newest version of glibc whose symbols it uses. */
  glibc: string | undefined;
  /** Where its image ends, and anything that is appended begins. */
  end: number;
}

// See elf(5). By machine and word size.
const MACHINES: Record<string, string> = {
  '62 64': 'amd64',
  '183 64': 'arm64',
  '3 32': 'i386',
  '40 32': 'armhf',
  '21 64': 'ppc64el',
  '243 64': 'riscv64',
  '22 64': 's390x',
  '258 64': 'loong64',
};
const [ET_EXEC, ET_DYN] = [2, 3];
const [PT_LOAD, PT_DYNAMIC, PT_INTERP] = [1, 2, 3];
const [DT_NEEDED, DT_STRTAB, DT_STRSZ, DT_FLAGS_1, DF_1_PIE] = [1, 5, 10, 0x6ffffffb, 0x08000000];
const LONGEST_TABLE = 32 << 20;

export function isElf(path: string): boolean {
  return readStart(path, 4).toString('latin1') === '\x7fELF';
}

/** Reads the headers of an ELF file, so that no tool of the host has to open a download. Nothing for any other file. */
export function readElf(path: string): Elf | undefined {
  try {
    return isElf(path)
      ? parse((offset, length) => readStart(path, Math.min(length, LONGEST_TABLE), offset))
      : undefined;
  } catch (error) {
    // Its offsets lead out of the file.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function parse(read: (offset: number, length: number) => Buffer): Elf {
  const header = read(0, 64);
  const [word, isLittle] = [header[4] === 2 ? 8 : 4, header[5] === 1];
  const number = (bytes: Buffer, offset: number, size = word): number => {
    if (size === 8) return Number(isLittle ? bytes.readBigUInt64LE(offset) : bytes.readBigUInt64BE(offset));
    return isLittle ? bytes.readUIntLE(offset, size) : bytes.readUIntBE(offset, size);
  };
  const rows = (table: Buffer, size: number): Buffer[] =>
    Array.from({ length: size > 0 ? table.length / size : 0 }, (_, index) =>
      table.subarray(index * size, (index + 1) * size),
    );
  const [entrySize = 0, entries = 0, sectionSize = 0, sections = 0] = [0, 2, 4, 6].map((offset) =>
    number(header, 30 + 3 * word + offset, 2),
  );

  const segments = rows(read(number(header, 24 + word), entrySize * entries), entrySize).map((row) => ({
    type: number(row, 0, 4),
    offset: number(row, word),
    address: number(row, 2 * word),
    size: number(row, 4 * word),
  }));
  const dynamic = segments.find(({ type }) => type === PT_DYNAMIC);
  const tags = rows(dynamic ? read(dynamic.offset, dynamic.size) : Buffer.of(), 2 * word).map((row) => [
    number(row, 0),
    number(row, word),
  ]);
  const values = (wanted: number): number[] => tags.flatMap(([tag, value = 0]) => (tag === wanted ? value : []));

  const [stringsAt = -1] = values(DT_STRTAB);
  const holder = segments.find(
    ({ type, address, size }) => type === PT_LOAD && address <= stringsAt && stringsAt < address + size,
  );
  const strings = holder
    ? read(stringsAt - holder.address + holder.offset, values(DT_STRSZ)[0] ?? 0).toString('latin1')
    : '';
  const type = number(header, 16, 2);
  const startsItself =
    segments.some((segment) => segment.type === PT_INTERP) || values(DT_FLAGS_1).some((flags) => flags & DF_1_PIE);
  return {
    arch: MACHINES[`${number(header, 18, 2)} ${word * 8}`],
    isProgram: type === ET_EXEC || (type === ET_DYN && startsItself),
    needed: values(DT_NEEDED).map((start) => strings.slice(start, strings.indexOf('\0', start))),
    glibc: highest(allCaptures(/\0GLIBC_(\d[\d.]+)(?=\0)/g, strings)),
    end: number(header, 24 + 2 * word) + sectionSize * sections,
  };
}

import { lstatSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import * as z from 'zod/mini';
import { listFiles, readRecord, writeRecord } from '../files/files.js';
import { readElf } from '../kinds/prebuilt/elf.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { field, type Package } from '../repository/packages.js';
import { withRoomyScratch } from '../settings/roomy-scratch.js';
import type { Workspace } from '../settings/workspace.js';

const linkageSchema = z.object({ offered: z.array(z.string()), needed: z.array(z.string()) });
type Linkage = z.output<typeof linkageSchema>;

// libfoo.so.1 and libfoo.so.2, libfoo-1.2.so and libfoo-1.3.so
const stemOf = (soname: string): string => soname.replace(/(-[\d.]+)?\.so\b.*/, '');

/** The sonames that `users` are linked with and that `library` now has only in another version, each with that one. A package `beside` it may still have the old. */
export async function lostSonames(
  task: Task,
  workspace: Workspace,
  users: readonly Package[],
  library: Package,
  beside: readonly Package[] = [],
): Promise<[old: string, successor: string][]> {
  const { offered } = await linkageOf(task, workspace, library);
  if (offered.length === 0) return [];
  const linkages = await Promise.all(users.map((item) => linkageOf(task, workspace, item)));
  const others = await Promise.all(beside.map((item) => linkageOf(task, workspace, item)));
  const present = new Set([...offered, ...[...linkages, ...others].flatMap((linkage) => linkage.offered)]);
  return [...new Set(linkages.flatMap(({ needed }) => needed))].flatMap((old) => {
    const successor = offered.find((soname) => stemOf(soname) === stemOf(old) && /\d(\.so)?$/.test(soname));
    return successor && !present.has(old) ? [[old, successor]] : [];
  });
}

/** Remembered by the package's hash, as it takes unpacking. */
async function linkageOf(task: Task, workspace: Workspace, item: Package): Promise<Linkage> {
  const record = join(workspace.cache, 'archive', 'linkage', basename(field(item, 'SHA256')));
  const known = readRecord(record, linkageSchema);
  if (known) return known;
  return withRoomyScratch(workspace, async (scratch) => {
    const deb = resolve(workspace.repository, item.file);
    await run(task, ['dpkg-deb', '--extract', deb, join(scratch, 'files')], {
      failure: `${deb} is not a readable package`,
    });
    const paths = listFiles(scratch).map((path) => join(scratch, path));
    const linkage = {
      offered: paths
        .map((path) => basename(path))
        .filter((name) => /^lib.*\.so(\.\d+)*$/.test(name))
        .sort(),
      needed: [...new Set(paths.flatMap((path) => (lstatSync(path).isFile() && readElf(path)?.needed) || []))],
    };
    writeRecord(record, linkage);
    return linkage;
  });
}

import { readFileSync } from 'node:fs';
import { unlessMissing } from '../../files/files.js';
import { hostArchitecture } from '../../host/host.js';
import { ensureTools, installCommand } from '../../processes/host-tools.js';
import { attempt } from '../../processes/process.js';
import type { Task } from '../../processes/task.js';
import type { Workspace } from '../../settings/workspace.js';
import { SwirlError } from '../../text/errors.js';

/** Debian's architectures, with QEMU's names for them. */
const emulators: Record<string, string> = {
  amd64: 'x86_64',
  arm64: 'aarch64',
  armel: 'arm',
  armhf: 'arm',
  i386: 'i386',
  loong64: 'loongarch64',
  mips64el: 'mips64el',
  mipsel: 'mipsel',
  ppc64el: 'ppc64le',
  riscv64: 'riscv64',
  s390x: 's390x',
};

const narrowerSiblings: Record<string, string[]> = { amd64: ['i386'], arm64: ['armhf', 'armel'] };

/** The argument for setarch(8), so that `uname -m` in a 32-bit root does not claim 64 bits. */
export function personality(arch: string): string {
  const host = hostArchitecture();
  return narrowerSiblings[host]?.includes(arch) || /^(i386|armel|armhf|mipsel)$/.test(host) ? 'linux32' : 'linux64';
}

export async function requireRunnable(task: Task, { target: { arch }, settings }: Workspace): Promise<void> {
  if (arch === hostArchitecture()) return;
  const emulator = emulators[arch];
  if (!emulator) {
    throw new SwirlError(`Debian has no architecture '${arch}'`, {
      hint: `Choose from: ${Object.keys(emulators).join(', ')}.`,
    });
  }
  if (isRegistered(emulator)) return;
  if (!narrowerSiblings[hostArchitecture()]?.includes(arch)) {
    throw new SwirlError(`this machine cannot run ${arch} programs`, {
      hint: `Install an emulator: ${installCommand(['qemu-user-static', 'binfmt-support'])}`,
    });
  }
  // Some kernels, hypervisors and processors have no 32-bit mode.
  await ensureTools(task, settings, ['arch-test']);
  if ((await attempt(task, ['arch-test', '-n', arch])).status === 0) return;
  throw new SwirlError(`this machine cannot run ${arch} programs: its 32-bit mode is missing or turned off`, {
    hint: `Use another machine, or register qemu-user-static's emulator with binfmt_misc as qemu-${emulator}, with the flag F.`,
  });
}

/** With the F flag the kernel holds the emulator open, so that it works inside any root. */
function isRegistered(emulator: string): boolean {
  const handler = unlessMissing(() => readFileSync(`/proc/sys/fs/binfmt_misc/qemu-${emulator}`, 'utf8')) ?? '';
  return /^enabled/.test(handler) && /^flags: \w*F/m.test(handler);
}

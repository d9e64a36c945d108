import { readFileSync } from 'node:fs';
import { SwirlError } from '../system/errors.js';
import { unlessMissing } from '../system/files.js';
import { installCommand } from '../system/host-tools.js';
import { hostArchitecture } from '../system/host.js';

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

export function requireRunnable(arch: string): void {
  if (arch === hostArchitecture() || narrowerSiblings[hostArchitecture()]?.includes(arch)) return;
  if (!emulators[arch]) {
    throw new SwirlError(`Debian has no architecture '${arch}'`, {
      hint: `Choose from: ${Object.keys(emulators).join(', ')}.`,
    });
  }
  // With the F flag the kernel holds the emulator open, so that it works inside any root.
  const handler = unlessMissing(() => readFileSync(`/proc/sys/fs/binfmt_misc/qemu-${emulators[arch]}`, 'utf8')) ?? '';
  if (/^enabled/.test(handler) && /^flags: \w*F/m.test(handler)) return;
  throw new SwirlError(`this machine cannot run ${arch} programs`, {
    hint: `Install an emulator: ${installCommand(['qemu-user-static', 'binfmt-support'])}`,
  });
}

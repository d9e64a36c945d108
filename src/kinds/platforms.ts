/** How release files spell each of Debian's architectures. The first that matches counts. */
const SPELLINGS: [arch: string, words: string][] = [
  ['amd64', 'x86[-_]64(?:[-_]?v1)?|amd64|x64|linux[-_]?64|64[-_]?bit'],
  ['arm64', 'aarch64|arm[-_]?64|armv8[a-z]?'],
  ['armel', 'armel|arm(?:32)?[-_]?v?5\\w*|arm(?:v[67])?(?=[-_]unknown[-_]linux[-_]\\w+eabi(?!hf))'],
  ['armhf', 'armhf|armv?[67]\\w*|arm32|arm'],
  ['i386', 'i[3-6]86|386|x86(?:[-_]32)?|ia32|x32|linux[-_]?32|32[-_]?bit'],
  ['ppc64el', 'ppc64[-_]?(?:le|el)|powerpc64le'],
  ['riscv64', 'riscv64\\w*'],
  ['s390x', 's390x'],
  ['loong64', 'loong(?:arch)?64'],
];

const asWord = (words: string): RegExp => new RegExp(`(?<![a-z0-9])(?:${words})(?![a-z0-9])`, 'i');

export const OTHER_SYSTEM = asWord(
  'darwin|mac(?:os)?x?|osx|apple|win(?:dows)?\\d*|msvc|mingw\\w*|\\w*bsd|dragonfly|solaris|illumos|sunos|android|ios|aix|plan9|wasm\\w*|wasi',
);
export const LINUX = asWord('linux\\d*');
export const OTHER_MACHINE = asWord('mips\\w*|ppc(?:64)?|powerpc(?:64)?|sparc\\w*|s390');

export function architectureInName(name: string): string | undefined {
  // 64bit says less than the others, as in ARM64bit or arm_64bit.
  const [arch] = [...SPELLINGS.slice(1, 2), ...SPELLINGS].find(([, words]) => asWord(words).test(name)) ?? [];
  return arch;
}

const PLATFORM = asWord(
  `${SPELLINGS.map(([, words]) => words).join('|')}|linux|\\w*bsd|static|musl|gnu|v?\\d+(?:[._]\\d+)+\\w*|appimage`,
);

/** `tool` for `tool-1.2-linux-amd64`. */
export function withoutPlatform(name: string): string {
  const start = name.slice(1).search(PLATFORM) + 1;
  return start > 1 && /[-_.]/.test(name.charAt(start - 1)) ? name.slice(0, start - 1) : name;
}

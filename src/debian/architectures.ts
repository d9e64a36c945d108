export const ARCHITECTURES = [
  'amd64',
  'arm64',
  'armel',
  'armhf',
  'i386',
  'loong64',
  'mips64el',
  'mipsel',
  'ppc64el',
  'riscv64',
  's390x',
];

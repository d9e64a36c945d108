// Usage: npm run bench [-- PART...]. Prints the tables of infrastructure/docs/benchmark.md.
import { mkdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { checkout, launcher, run, scratch } from './support.js';

const PARTS = [
  'builds',
  'resuming',
  'layers',
  'prebuilt',
  'look-ups',
  'checks',
  'start-up',
  'memory',
  'repository',
  'bulk',
  'new-swirls',
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
if (chosen.some((part) => !PARTS.includes(part)) || process.getuid() !== 0) {
  console.error(`Run this as root, which the tools that it compares with need. The parts are: ${PARTS.join(', ')}.`);
  process.exit(2);
}

await run(
  ['sh', `${checkout}/scripts/install-tools.sh`, 'apt-utils', 'cowbuilder', 'eatmydata', 'mmdebstrap', 'pbuilder'],
  { stderr: 'inherit' },
);
await run([launcher, '--version']);
const release = await run('. /etc/os-release; echo "$PRETTY_NAME"');
console.log(
  `${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GiB, ${release}, Node.js ${process.versions.node}`,
);

const clear = () => run(['rm', '-rf', '--one-file-system', scratch]);
for (const part of chosen) {
  await clear();
  mkdirSync(scratch, { recursive: true });
  try {
    await (await import(`./${part}.js`)).default();
  } catch (error) {
    console.error(`${part} failed: ${error.shortMessage ?? error.stack}\n${error.stderr?.slice(-2000) ?? ''}`);
    process.exitCode = 1;
  }
}
await clear();

import type { Need } from '../../../apt/contents.js';
import { allCaptures, withoutComments } from '../../../kinds/reading.js';
import type { SourceFiles } from '../../../kinds/source-files.js';
import { lines } from '../../../text/text.js';
import type { Cause } from '../cause.js';
import { findProviders } from '../providers.js';

const LAST_PROBES = /((?:^checking .*\.\.\. (?:no|not found)\n)+)configure: error/m;
const PROBES: [Need['kind'], RegExp][] = [
  ['library', / in -l([\w+.-]+)\.\.\./],
  ['library', /\blib([\w+.-]+)\.(?:a|so)\.\.\./],
  ['header', /^checking (?:for )?([\w+][\w+./-]*\.h(?:pp)?)(?: \w+)?\.\.\./],
  ['pkg-config module', /^checking for ([\w+.-]+) >= /],
  ['command', /^checking for ([\w+.-]+-config)\.\.\./],
];
// Every root has these, so it is the function that is missing.
const OF_THE_C_LIBRARY = /^(c|m|dl|rt|pthread|resolv|util)$/;

/** What configure looked for in vain just before it gave up, the latest first. */
function autoconfProbes(output: string): Need[] {
  return lines(LAST_PROBES.exec(output)?.[1] ?? '')
    .reverse()
    .flatMap((line) =>
      PROBES.flatMap(([kind, probe]) => allCaptures(new RegExp(probe, 'g'), line).map((name) => ({ kind, name }))),
    );
}

/** What the project's own Find module looks for, if that is where CMake gave up. */
function cmakeProbes(fatal: string, source: SourceFiles): Need[] {
  const [path] = allCaptures(/(?:^CMake Error at|^ +) ([^\s/]\S*Find\w+\.cmake|Find\w+\.cmake):\d+/gm, fatal);
  const file = path && source.files.find((other) => `/${other}`.endsWith(`/${path}`));
  const text = file ? withoutComments(source.text(file)) : '';
  const named = (command: string, kind: Need['kind']): Need[] =>
    allCaptures(new RegExp(String.raw`\b${command}\s*\(\s*\S+\s+(?:NAMES\s+)?"?(?!NAMES)([\w+./-]+)`, 'gi'), text).map(
      (name) => ({ kind, name }),
    );
  return [...named('find_library', 'library'), ...named('find_path', 'header')];
}

/** Such an error is in its author's own words, but the probe that led to it is in the tool's. */
export const failedProbe: Cause = async ({ task, workspace, step, output, fatal, source }) => {
  const probes = step === 'configure' ? [...autoconfProbes(output), ...cmakeProbes(fatal, source)] : [];
  const needs = probes.filter(({ name }) => !OF_THE_C_LIBRARY.test(name));
  return (await findProviders(task, workspace, needs, 'BUILD_DEPENDS')).slice(0, 1);
};

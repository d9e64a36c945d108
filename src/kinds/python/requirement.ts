import { satisfies } from '@renovatebot/pep440';

/** A dependency as PEP 508 writes it. */
export interface Requirement {
  text: string;
  /** Normalised, as in `foo-bar`. */
  name: string;
  hasExtras: boolean;
  /** Such as `>=1,<2`, or `@ URL`. */
  bounds: string;
  marker: string;
}

// Foo_bar[extra] (>=1, <2) ; python_version < "3.11"
const REQUIREMENT = /^\s*([A-Za-z0-9][\w.-]*)\s*(\[[^\]]*\])?\s*\(?([^;)]*)\)?\s*(?:;(.*))?$/;

export function normalName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, '-');
}

export function parseRequirement(text: string): Requirement | undefined {
  const [, name, extras, bounds = '', marker = ''] = REQUIREMENT.exec(text) ?? [];
  if (!name) return undefined;
  return {
    text: text.trim(),
    name: normalName(name),
    hasExtras: extras !== undefined,
    bounds: bounds.replace(/\s/g, ''),
    marker: marker.trim(),
  };
}

export function meets(version: string, bounds: string): boolean {
  try {
    return bounds === '' || satisfies(version, bounds, { prereleases: true });
  } catch {
    return false;
  }
}

/** Poetry's spelling of bounds, as PEP 440's. Of alternatives, the last and newest counts. */
export function fromPoetry(bounds: string): string {
  const below = (parts: string[], place: number): string =>
    `<${[...parts.slice(0, place), Number(parts[place]) + 1].join('.')}`;
  const clauses =
    bounds
      .split('||')
      .at(-1)
      ?.match(/[<>=!~^]*\s*[\d*][^\s,]*/g) ?? [];
  return clauses
    .flatMap((clause) => {
      const [, operator = '', version = ''] = /^([<>=!~^]*)\s*(.*)/.exec(clause) ?? [];
      const parts = /^[\d.]*\d/.exec(version)?.[0].split('.') ?? [];
      const leading = parts.findIndex((part) => part !== '0');
      if (version === '*') return [];
      if (operator === '^') return [`>=${version}`, below(parts, leading < 0 ? parts.length - 1 : leading)];
      if (operator === '~') return [`>=${version}`, below(parts, Math.min(1, parts.length - 1))];
      return `${operator.replace(/^=?$/, '==')}${version}`;
    })
    .join(',');
}

/** Whether an environment marker holds on Linux with this Python, and with no extra asked for. */
export function markerHolds(marker: string, python: string, machine: string): boolean {
  const values: Record<string, string> = {
    python_version: python.split('.').slice(0, 2).join('.'),
    python_full_version: python,
    implementation_version: python,
    sys_platform: 'linux',
    platform_system: 'Linux',
    os_name: 'posix',
    implementation_name: 'cpython',
    platform_python_implementation: 'CPython',
    platform_machine: machine,
  };
  const tokens = marker.match(/"[^"]*"|'[^']*'|not\s+in\b|[<>=!~]+|[\w.]+|[()]/g) ?? [];
  const value = (): string => {
    const token = tokens.shift() ?? '';
    return /^['"]/.test(token) ? token.slice(1, -1) : (values[token.replaceAll('.', '_')] ?? '');
  };
  const comparison = (): boolean => {
    if (tokens[0] === '(') {
      tokens.shift();
      const result = either();
      tokens.shift();
      return result;
    }
    const [left, operator = '', right] = [value(), tokens.shift(), value()];
    if (operator.endsWith('in')) return right.includes(left) === (operator === 'in');
    return /^\d/.test(left) && /^\d/.test(right)
      ? meets(left, operator + right)
      : (left === right) === (operator !== '!=');
  };
  const chain = (word: string, next: () => boolean): boolean[] => {
    const results = [next()];
    while (tokens[0] === word && tokens.shift()) results.push(next());
    return results;
  };
  const either = (): boolean => chain('or', () => chain('and', comparison).every(Boolean)).some(Boolean);
  return marker === '' || either();
}

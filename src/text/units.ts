const SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };
const SIZE_PREFIXES = 'KMGT';

/** Seconds from `90`, `30m`, `1.5h` or `2 days`. */
export function parseDuration(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?) ?(s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:ours?)?|d(?:ays?)?)?$/i.exec(text);
  return match ? Number(match[1]) * (SECONDS[match[2]?.charAt(0).toLowerCase() ?? 's'] ?? 1) : undefined;
}

/** Bytes from `4096`, `500M` or `2 GiB`. Prefixes are powers of 1024. */
export function parseSize(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(text);
  if (!match) return undefined;
  return Math.round(Number(match[1]) * 1024 ** (match[2] ? SIZE_PREFIXES.indexOf(match[2].toUpperCase()) + 1 : 0));
}

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), SIZE_PREFIXES.length);
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${SIZE_PREFIXES[power - 1]}iB`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 59.95) return `${seconds.toFixed(1)}s`;
  const whole = Math.round(seconds);
  const pair = (count: number): string =>
    `${Math.floor(count / 60)}${whole < 3600 ? 'm' : 'h'}${String(count % 60).padStart(2, '0')}`;
  return whole < 3600 ? `${pair(whole)}s` : `${pair(Math.floor(whole / 60))}m`;
}

/** Seconds since a `Date.now()` reading. */
export function secondsSince(start: number): number {
  return (Date.now() - start) / 1000;
}

export function isPackageName(name: string): boolean {
  return /^[a-z0-9][a-z0-9+.-]+$/.test(name);
}

/** The valid package name that is closest to `text`. */
export function toPackageName(text: string): string {
  const name = text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9+.]+/g, '-')
    .replace(/^[+.-]+|[.-]+$/g, '');
  return isPackageName(name) ? name : `${name || 'my'}-swirl`;
}

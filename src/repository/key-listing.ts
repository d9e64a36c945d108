/** A primary key or a subkey. */
export interface KeyPart {
  fingerprint: string;
  expires: string;
  canSign: boolean;
  /** Why apt 3 would not accept it. */
  weakness: string | undefined;
}

// The fields of gpg's --with-colons output, counted from 0; see doc/DETAILS in its source.
const [VALIDITY, LENGTH, ALGORITHM, KEY_ID, CREATED, EXPIRES, FINGERPRINT, USES, HASH] = [1, 2, 3, 4, 5, 6, 9, 11, 15];
const USER_ID = 9;
// OpenPGP's numbers.
const WEAK_HASHES: Record<string, string> = { 1: 'MD5', 2: 'SHA-1', 3: 'RIPEMD-160' };
const [RSA, DSA] = ['1', '17'];

/** The keys of a listing with signatures, each as its primary key and then its subkeys. */
export function parseKeyListing(listing: string): KeyPart[][] {
  return listing
    .split(/^(?=(?:pub|sec):)/m)
    .filter((key) => /^(pub|sec):/.test(key))
    .map((key) => key.split(/^(?=(?:sub|ssb):)/m).map((part) => parsePart(part, key.split(':')[KEY_ID])));
}

function parsePart(text: string, primaryId: string | undefined): KeyPart {
  const [key = [], ...rest] = text.split('\n').map((line) => line.split(':'));
  const [newestOwn] = rest
    .filter((record) => record[0] === 'sig' && record[KEY_ID] === primaryId)
    .sort((a, b) => Number(b[CREATED]) - Number(a[CREATED]));
  const hash = WEAK_HASHES[newestOwn?.[HASH] ?? ''];
  const isOutdated = key[ALGORITHM] === DSA || (key[ALGORITHM] === RSA && Number(key[LENGTH]) < 2048);
  return {
    fingerprint: rest.find(([type]) => type === 'fpr')?.[FINGERPRINT] ?? '',
    expires: key[EXPIRES] ?? '',
    canSign: /s/.test(key[USES] ?? '') && !/[erid]/.test(key[VALIDITY] ?? ''),
    weakness: isOutdated ? 'it is DSA, or RSA of less than 2048 bits' : hash && `its self-signature uses ${hash}`,
  };
}

export function namesInListing(listing: string): string[] {
  return listing.split('\n').flatMap((line) => (line.startsWith('uid:') ? (line.split(':')[USER_ID] ?? []) : []));
}

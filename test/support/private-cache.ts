import { join } from 'node:path';
import { privileged, sh, sharedCache, temporaryDirectory, Tree } from './tree.js';

export async function ensureSharedBase() {
  const tree = new Tree();
  await tree.succeed([tree.textSwirl('warm-up')]);
}

/** Copies the host target's base, and no layer, from one store to another. */
function copyBase(from, to, prefix = privileged) {
  const script = `cd "$1"; mkdir -p "$2"
    for state in targets/"$(. /etc/os-release; echo "$VERSION_CODENAME")-$(dpkg --print-architecture)"-build-*/state.json; do
      cp -a --parents "$state" $(sed -E 's#.*"base":"([^"]*)","lists":"([^"]*)".*#bases/\\1 lists/\\2#' "$state") "$2"
    done`;
  sh([...prefix, 'sh', '-ec', script, 'sh', from, to]);
}

const storeName = process.getuid() === 0 ? 'root-0' : `userns-${process.getuid()}`;

/** A tree with a cache of its own, for tests that count, change or remove what is cached. */
export async function treeWithOwnCache(env = {}) {
  await ensureSharedBase();
  const cache = temporaryDirectory('cache, with:odd chars');
  const store = join(cache, 'v1', storeName);
  copyBase(join(sharedCache, 'v1', storeName), store);
  return Object.assign(new Tree({ SWIRLBUILD_CACHE: cache, ...env }), { store });
}

// A merged lock file may mark as for development only what the program needs to run, and npm would leave that out.
const { readFileSync, writeFileSync } = require('node:fs');

function readLock() {
  try {
    return JSON.parse(readFileSync('package-lock.json', 'utf8'));
  } catch {
    return {};
  }
}

const lock = readLock();
const packages = lock.packages ?? {};

/** As Node.js looks: in the nearest node_modules first. */
function resolve(from, name) {
  const path = `${from && `${from}/`}node_modules/${name}`;
  if (packages[path]) return path;
  return from ? resolve(from.slice(0, Math.max(from.lastIndexOf('/node_modules/'), 0)), name) : undefined;
}

const needed = new Set(packages[''] ? [''] : []);
for (const path of needed)
  for (const name of Object.keys(packages[path].dependencies ?? {})) needed.add(resolve(path, name) ?? '');

const mislabelled = [...needed].filter((path) => packages[path].dev);
for (const path of mislabelled) delete packages[path].dev;
if (mislabelled.length > 0) writeFileSync('package-lock.json', `${JSON.stringify(lock, undefined, 2)}\n`);

#!/usr/bin/env node
// Loads the bundled program with the byte code that was compiled along with it, which saves parsing it on every run.
// V8 ignores byte code from another version of itself.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';

const DIGEST_LENGTH = 64;
const filename = `${import.meta.dirname}/program.cjs`;
const source = readFileSync(filename, 'latin1');
const compiled = readFileSync(`${import.meta.dirname}/program.bytecode`);
// Both files carry the same digest, unless a recompilation has replaced only one so far.
const belongTogether = source.endsWith(compiled.toString('latin1', 0, DIGEST_LENGTH));
const script = new Script(source, {
  filename,
  cachedData: belongTogether ? compiled.subarray(DIGEST_LENGTH) : undefined,
});
script.runInThisContext()(createRequire(filename), import.meta.dirname);

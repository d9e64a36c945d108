#!/usr/bin/env node
// Loads the bundled program with the byte code that was compiled along with it, which saves parsing it on every run.
import { existsSync, readFileSync } from 'node:fs';
import { Script } from 'node:vm';

const filename = `${import.meta.dirname}/program.cjs`;
const source = readFileSync(filename, 'latin1');
// The source ends in its digest, so byte code is used only for the source and the Node.js that it was made with.
const bytecode = `${import.meta.dirname}/${source.slice(-16)}-${process.version}-${process.arch}.bytecode`;
const script = new Script(source, { filename, cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined });
script.runInThisContext()(require, import.meta.dirname);

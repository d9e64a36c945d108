#!/usr/bin/env node
import ms from 'ms';

console.log(ms(process.argv[2] ?? '1h'));

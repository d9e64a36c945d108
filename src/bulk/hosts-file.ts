import { existsSync, readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { decodeOrWarn } from '../files/encoding.js';
import { isDirectory } from '../files/files.js';
import { warnerOf, type Task } from '../processes/task.js';
import { SwirlError } from '../text/errors.js';
import { lines } from '../text/text.js';
import type { PlanItem } from './plan.js';

/** The logins in a file for `--hosts`, once it is clear that the plan can be sent to them. */
export function readHosts(task: Task, file: string, plan: readonly PlanItem[]): string[] {
  const isReadable = existsSync(file) && !isDirectory(file);
  const text = isReadable ? decodeOrWarn(readFileSync(file), file, warnerOf(task)) : '';
  const hosts = lines(text.replaceAll('\u00a0', ' ').replace(/(^|[ \t])#.*/gm, '')).map((line) => line.trim());
  if (hosts.length === 0) {
    throw new SwirlError(`${file} is missing or names no host`, {
      hint: "Put one ssh login on each line, such as builder@host, or ':' for this machine.",
    });
  }
  const outside = plan.find(({ node }) => isAbsolute(node.swirl.label));
  if (outside) {
    throw new SwirlError(`${outside.node.swirl.label} is outside the tree`, {
      hint: 'Only swirls of the tree are sent to other hosts, so move it there.',
    });
  }
  return hosts;
}

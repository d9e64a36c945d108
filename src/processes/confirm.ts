import { withTerminal, type Task } from './task.js';

/** False also when nobody is there to ask. */
export async function confirm(task: Task, question: string): Promise<boolean> {
  if (!task.interactive) return false;
  const { createInterface } = await import('node:readline/promises');
  return withTerminal(task, async () => {
    const prompt = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
    const ended = new Promise<string>((resolve) => prompt.once('close', () => resolve('no')));
    try {
      const answer = await Promise.race([prompt.question(`${question} [Y/n] `, { signal: task.signal }), ended]);
      return /^(y(es)?)?$/i.test(answer.trim());
    } finally {
      prompt.close();
    }
  });
}

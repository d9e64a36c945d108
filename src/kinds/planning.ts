import { relationNames } from '../debian/relations.js';
import type { Choice, Kind, Occasion, Plan } from './kind.js';
import { KINDS, registryKind } from './kinds.js';

/** A kind's plan for one source, with the tools chosen and the registry known. */
export interface FullPlan extends Plan {
  kind: Kind;
  tools: readonly string[];
  /** Build dependencies that the chosen tools take the place of. */
  superseded: readonly string[];
  choices: readonly Choice[];
  /** The kind whose registry its dependencies are in. */
  registry: Kind | undefined;
}

/** `declared` are the relations of the swirl's own build dependencies, which may have chosen a tool already. */
export async function planKind(kind: Kind, occasion: Occasion, declared: readonly string[]): Promise<FullPlan> {
  const plan = await kind.plan(occasion);
  const superseded: string[] = [];
  const choices: Choice[] = [];
  for (const { toolchain } of KINDS) {
    if (!toolchain || !plan.tools?.includes(toolchain.tools[0])) continue;
    if (relationNames(declared).some((name) => toolchain.ownChoice?.test(name))) {
      superseded.push(...toolchain.tools.filter((tool) => !relationNames(declared).includes(tool)));
      continue;
    }
    const choice = await toolchain.choose(occasion);
    if (!choice) continue;
    choices.push(choice);
    superseded.push(...toolchain.tools);
  }
  const tools = [
    ...(plan.tools ?? []).filter((tool) => !superseded.includes(tool)),
    ...choices.map(({ relation }) => relation),
  ];
  return { ...plan, kind, tools, superseded, choices, registry: registryKind(kind, plan) };
}

/** The variables under which the chosen tools are the ones that run. PATH holds only what is to come first. */
export function toolEnvironment(choices: readonly Choice[]): Record<string, string> {
  const PATH = choices.flatMap(({ environment }) => environment?.PATH ?? []).join(':');
  return { ...Object.assign({}, ...choices.map(({ environment }) => environment)), PATH };
}

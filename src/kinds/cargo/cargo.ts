import * as z from 'zod/mini';
import { headerWishes } from '../c-sources.js';
import type { Kind } from '../kind.js';
import { describingMembers, factsOf, lenient, readToml } from '../manifests.js';

const manifestSchema = z.object({ package: lenient(z.object(describingMembers)) });

export const cargo: Kind = {
  id: 'cargo',
  name: 'Cargo',
  fits: ({ source, installsReadyMade }) => !installsReadyMade && source.has('Cargo.toml'),
  facts: (source) => factsOf(readToml(source, 'Cargo.toml', manifestSchema)?.package),
  wishes: headerWishes,
  tools: () => ['cargo', 'ca-certificates'],
  ownTools: { cargo: /^(cargo-.*|rustup)$/ },
  rules: ['cargo/rules.mk'],
};

import { because, type Cause } from '../cause.js';

export const WANTS_NETWORK =
  /Could not resolve|failure in name resolution|Name or service not known|Network is unreachable|dial tcp|ENOTFOUND|EAI_AGAIN|no such host/i;

export const network: Cause = ({ fatal, step, recipe, workspace }) => {
  if (step === 'test' || !WANTS_NETWORK.test(fatal)) return [];
  return !recipe.NETWORK || workspace.settings.offline
    ? because('The build wants the network, which NETWORK=no or --offline takes away')
    : because('The build downloads something, and cannot reach it', {
        remedy: 'Check the network and the proxy variables.',
      });
};

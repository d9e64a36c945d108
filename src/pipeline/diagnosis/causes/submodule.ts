import { basename } from 'node:path';
import { allCaptures } from '../../../kinds/reading.js';
import { forgeLink } from '../../../source/forges.js';
import { because, type Cause } from '../cause.js';

/** A forge's tarball has an empty directory for each submodule. */
export const submodule: Cause = ({ source, fatal, recipe, step }) => {
  const absent = allCaptures(/^\s*path\s*=\s*(.*\S)/gm, source.text('.gitmodules')).filter(
    (path) => source.list(path).length === 0,
  );
  const said = fatal.toLowerCase();
  // The project's own name is in every path of the log.
  const traceOf = (path: string): string =>
    basename(path) === recipe.PKGNAME ? path : `${basename(path)}${path.includes('/') ? '' : '/'}`;
  const wanted = absent.find((path) => said.includes(traceOf(path).toLowerCase()) || said.includes('submodule'));
  if (!wanted || step === 'packaging') return [];
  const message = `the archive lacks the git submodule ${wanted}`;
  const { repository, tag, commit } = (recipe.SOURCE && forgeLink(recipe.SOURCE.url)) ?? {};
  const reference = tag ? `tag=${tag}` : commit && `commit=${commit}`;
  return reference
    ? because(message, { edit: { variable: 'SOURCE', set: `git+${repository}#${reference}` } })
    : because(message, {
        remedy: "Take upstream's release tarball, or write SOURCE as git+URL#tag=NAME, which brings submodules.",
      });
};

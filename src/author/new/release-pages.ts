import { basename } from 'node:path';
import * as z from 'zod/mini';
import type { Facts } from '../../kinds/kind.js';
import { optionalText, parseJson } from '../../kinds/manifests.js';
import { allCaptures } from '../../kinds/reading.js';
import type { Task } from '../../processes/task.js';
import type { Workspace } from '../../settings/workspace.js';
import { fetchText } from '../../source/pages.js';
import { withoutCredentials } from '../../text/credentials.js';
import { errorMessage, SwirlError } from '../../text/errors.js';
import { chooseAssets } from './assets.js';

/** A release's files for Linux, and what its page says. */
export interface Release {
  facts: Facts;
  /** By Debian architecture, or under `all` one that names none. */
  assets: ReadonlyMap<string, string>;
}

const apiSchema = z.object({
  assets: z.union([
    z.array(z.object({ browser_download_url: z.string() })),
    z.object({ links: z.array(z.object({ url: z.string(), direct_asset_url: optionalText })) }),
  ]),
});
const projectSchema = z.object({ description: optionalText });

// https://forge/owner/project, then perhaps /releases, /releases/latest, /releases/tag/v1 or GitLab's /-/releases/v1
const FORGE_PAGE =
  /^(https?:\/\/[^/]+)\/([^/]+\/.+?)(?:\.git)?(?:\/(?:-\/)?releases(?:\/(?:latest|permalink\/latest|(?:tag\/)?(.+?)))?)?\/?$/;

/** Where each kind of forge describes a project and its release. Anybody can run one, so the host does not tell which. */
function apiAddresses(origin: string, project: string, tag: string | undefined): [project: string, release: string][] {
  const likeGitHub = (api: string): [string, string] => [
    `${api}/repos/${project}`,
    `${api}/repos/${project}/releases/${tag ? `tags/${tag}` : 'latest'}`,
  ];
  if (origin.endsWith('//github.com')) return [likeGitHub('https://api.github.com')];
  const gitLab = `${origin}/api/v4/projects/${encodeURIComponent(project)}`;
  return [
    likeGitHub(`${origin}/api/v1`),
    [gitLab, `${gitLab}/releases/${tag ?? 'permalink/latest'}`],
    likeGitHub(`${origin}/api/v3`),
  ];
}

function linksIn(html: string, base: string, attribute: string): string[] {
  return allCaptures(new RegExp(`\\b${attribute}=["']([^"'#]+)`, 'g'), html)
    .map((link) => link.replaceAll('&amp;', '&'))
    .flatMap((link) => (URL.canParse(link, base) ? new URL(link, base).href : []));
}

/** Finds the newest release's files, or those of the release that the page is for. */
export async function findRelease(task: Task, { settings }: Workspace, page: string): Promise<Release> {
  const errors: unknown[] = [];
  const read = (url: string): Promise<string> =>
    fetchText(task, settings, url).then(
      (text) => text ?? '',
      (error: unknown) => (task.signal.throwIfAborted(), errors.push(error), ''),
    );
  const [, origin, project = '', tag] = FORGE_PAGE.exec(page.replace(/[?#].*/, '')) ?? [];
  const choose = (links: readonly string[], description?: string): Release | undefined => {
    const assets = chooseAssets(links, basename(project));
    return assets.size > 0 ? { assets, facts: { description } } : undefined;
  };

  for (const [about, address] of origin ? apiAddresses(origin, project, tag) : []) {
    const assets = parseJson(await read(address), apiSchema)?.assets;
    if (!assets) continue;
    const links = Array.isArray(assets)
      ? assets.map((asset) => asset.browser_download_url)
      : assets.links.map((link) => link.direct_asset_url ?? link.url);
    const release = choose(links, parseJson(await read(about), projectSchema)?.description);
    if (release) return release;
  }
  // GitHub's interface allows few requests an hour, and a vendor's page has none.
  const others = origin && !tag ? ['releases/latest', 'releases'].map((part) => `${origin}/${project}/${part}`) : [];
  for (const address of new Set([...others, page])) {
    const html = await read(address);
    // GitHub loads the list of files afterwards.
    const fragment = linksIn(html, address, 'src').find((link) => link.includes('/releases/expanded_assets/'));
    const release = choose(linksIn(html + (fragment ? await read(fragment) : ''), address, 'href'));
    if (release) return release;
  }
  throw new SwirlError(`${withoutCredentials(page)} offers no file for Linux that we recognise`, {
    details: errors.slice(-1).map(errorMessage),
    hint: 'Give the address of the file itself, or leave out --prebuilt to build from source.',
  });
}

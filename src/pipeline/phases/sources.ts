import { realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isDirectory, isInside, listDirectory } from '../../files/files.js';
import { kindNamed } from '../../kinds/kinds.js';
import { SourceFiles } from '../../kinds/source-files.js';
import { BUILD_TOOLS, ensureTools, missingTools } from '../../processes/host-tools.js';
import { distName } from '../../recipe/recipe.js';
import { DamagedArchive } from '../../source/archive.js';
import { fetchVerified, verifyHookDownloads } from '../../source/distfiles.js';
import { extract } from '../../source/extract.js';
import { removeDistfile } from '../../source/fetch.js';
import { SwirlError } from '../../text/errors.js';
import { made, type Build, type Phase } from '../phase.js';

export const hasDownloadHook = ({ recipe }: Build): boolean => recipe.hooks.includes('download');

/** First, so that the one question that we may have to ask does not come after a long download. */
export const tools: Phase = {
  name: 'tools',
  when: ({ recipe }) => !recipe.DEBUG_SOURCE && missingTools(BUILD_TOOLS).length > 0,
  async run({ task, workspace }) {
    await ensureTools(task, workspace.settings, BUILD_TOOLS);
    return {};
  },
};

export const download: Phase = {
  name: 'download',
  when: (build) => !hasDownloadHook(build),
  async run({ task, workspace, recipe }) {
    const distfiles = await fetchVerified(task, workspace, recipe);
    return { distfiles, note: distfiles.map(({ name }) => name).join(', ') };
  },
};

export async function callDownloadHook({ job, recipe }: Build): Promise<void> {
  await job.session.call('download', [recipe.SOURCE?.url ?? '']);
  for (const { url } of job.rereadRecipe(recipe, true).EXTRA_SOURCES)
    await job.session.call('download', [url, 'extra']);
}

export const downloadHook: Phase = {
  name: 'download',
  when: hasDownloadHook,
  async run(build) {
    const { job, task, workspace, tmpdir, srcdir } = build;
    await callDownloadHook(build);
    const recipe = job.rereadRecipe(build.recipe, true);
    await verifyHookDownloads(task, workspace, recipe);
    if (!isDirectory(srcdir)) {
      throw new SwirlError(
        `${recipe.swirl.label}/build: the download hook did not create $tmpdir/${relative(tmpdir, srcdir)}`,
        {
          details: [`$tmpdir holds: ${listDirectory(tmpdir).join(', ') || 'nothing'}`],
          hint: 'Have the hook put the source in "$srcdir", or set OVERRIDE_SRCDIR to the directory that it makes.',
        },
      );
    }
    if (!isInside(tmpdir, realpathSync(srcdir))) {
      throw new SwirlError(`${recipe.swirl.label}/build: the download hook made $srcdir a link out of $tmpdir`, {
        hint: 'Copy the source instead: the build changes that directory.',
      });
    }
    return { recipe, srcdir: realpathSync(srcdir), note: 'by the hook' };
  },
};

export const extractSource: Phase = {
  name: 'extract',
  when: (build) => !hasDownloadHook(build),
  async run({ task, workspace, recipe, distdir, tmpdir, distfiles }) {
    const file = made(distfiles?.[0]);
    const place = { tmpdir, expected: distName(recipe), override: recipe.OVERRIDE_SRCDIR };
    try {
      const kind = kindNamed(recipe.KIND);
      const extracted = await extract(task, workspace.settings, {
        archive: join(distdir, file.name),
        name: file.naturalName,
        programsWhole: kind?.isReadyMade === true,
        ...place,
      });
      await kind?.unpack?.(task, workspace.settings, new SourceFiles(extracted.srcdir));
      return extracted;
    } catch (error) {
      if (error instanceof DamagedArchive) removeDistfile(distdir, file);
      throw error;
    }
  },
};

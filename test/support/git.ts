import { sh, temporaryDirectory, writeFiles } from './tree.js';

/** A bare repository at `path` that a plain web server can serve. `beforeCommit` is a script. */
export function gitProject(path, files, beforeCommit = ':') {
  const cwd = temporaryDirectory();
  const date = '2024-05-06T07:08:09Z';
  const env = { GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
  const publish = (script) =>
    sh(`${script}; git push -qf --tags "${path}" main; git -C "${path}" update-server-info; git rev-parse HEAD`, {
      cwd,
      env,
    });
  const add = (changed, script = ':') => {
    writeFiles(cwd, changed);
    return publish(`git add .; ${script}; git -c user.name=t -c user.email=t@example.org commit -qm change`);
  };
  sh(`git init -qb main; git init -qb main --bare "${path}"`, { cwd });
  return { commit: add(files, beforeCommit), add, tag: (name) => publish(`git tag ${name}`) };
}

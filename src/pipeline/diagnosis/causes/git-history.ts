import { because, type Cause } from '../cause.js';

const NO_HISTORY =
  /not a git repository|unable to detect version|No names found, cannot describe|Command .\S*git'?,? '?(describe|rev-parse|log)|Program 'git' not found|Could NOT find Git\b|\bgit: (command )?not found|git: No such file|"git": executable file not found/i;

export const gitHistory: Cause = ({ fatal, lastWords, output, step }) => {
  // Many builds ask git and do without. That is to blame only if git is the last to speak, or the version is.
  const isNear =
    NO_HISTORY.test(`${lastWords}\n${fatal.split('\n').slice(-12).join('\n')}`) &&
    !/: (fatal )?error: |cannot find -l/.test(fatal);
  const isVersionsFault =
    NO_HISTORY.test(output) &&
    /error.*\bversion\b.*(empty|invalid|format|undeclared|unknown)|VERSION "" format invalid/i.test(fatal);
  if (step === 'test' || !(isNear || isVersionsFault) || /git (clone|submodule)/.test(fatal)) return [];
  return because('the build takes its version from git, and that gives the source a history with one tag', {
    edit: { variable: 'OPTIONS', add: 'githistory' },
    isGuess: !isVersionsFault && !NO_HISTORY.test(lastWords),
  });
};

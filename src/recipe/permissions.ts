import { SwirlError } from '../text/errors.js';

/** One line of PERMISSIONS. */
export interface Permission {
  /** In octal, or capabilities as setcap(8) takes them. */
  mode: string;
  /** `user:group`, or empty for root. */
  owner: string;
  path: string;
}

const MODE = String.raw`[0-7]{3,4}|cap_[a-z_,]+(?:=\+?|\+)[eip]+`;
const NAME = String.raw`[a-z_][\w-]*`;
// 2755 root:games /usr/games/foo
const PERMISSION = new RegExp(
  String.raw`^(${MODE})\s+(?:(${NAME})(?::(${NAME}))?\s+)?\/?([^\s\x00-\x1f][^\x00-\x1f]*)$`,
);
const SEPARATOR = new RegExp(String.raw`\n|,\s+(?=(?:\d+|cap_\S+)\s)`);

export function parsePermissions(typed: string): Permission[] {
  return typed
    .split(SEPARATOR)
    .map((line) =>
      line
        .replace(/(^|\s)#.*/, '')
        .replace(/,\s*$/, '')
        .trim(),
    )
    .filter(Boolean)
    .map((line) => {
      const [, mode, user, group = user, path = ''] = PERMISSION.exec(line) ?? [];
      if (mode && !(user && mode.startsWith('cap')))
        return { mode, owner: user ? `${user}:${group}` : '', path: `/${path.replace(/\/+$/, '')}` };
      throw new SwirlError(`has a line that cannot be read: '${line}'`, {
        hint: "Write one a line, such as '4755 /usr/bin/foo', '0640 root:foo /etc/foo.conf' or 'cap_net_raw=ep /usr/bin/foo'.",
      });
    });
}

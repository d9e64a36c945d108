import { allCaptures } from '../../../kinds/reading.js';
import { because, type Cause } from '../cause.js';

export const warningsAsErrors: Cause = ({ fatal }) => {
  const errors = allCaptures(/^\S+: error: (.*)/gm, fatal).filter(
    (text) => !/^ld returned|all warnings being/.test(text),
  );
  const flags = errors.map((text) => /\[-Werror(?:=([\w+-]+)=?)?\]$/.exec(text));
  // Beside a real error, they are not what stands in the way.
  if (flags.length === 0 || flags.includes(null)) return [];
  const other = flags.find((flag) => flag?.[1] !== 'format-security');
  return other
    ? because(`upstream's -Werror makes an error of a warning${other[1] ? ` (${other[1]})` : ''}`, {
        edit: { variable: 'OPTIONS', add: 'nowerror' },
      })
    : because("the code fails Debian's hardening flag -Werror=format-security", {
        edit: { variable: 'OPTIONS', add: 'noformatsecurity' },
        remedy: 'A patch is safer: printf(text) should be printf("%s", text).',
        isLastResort: true,
      });
};

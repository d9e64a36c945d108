import js from '@eslint/js';
import tseslint from 'typescript-eslint';

// Lowest first. A folder may import only from the rows above its own.
const layers = [
  ['text'],
  ['files'],
  ['host'],
  ['processes'],
  ['settings'],
  ['debian'],
  ['apt', 'recipe', 'repository'],
  ['kinds'],
  ['checks'],
  ['source', 'packaging', 'chroot'],
  ['pipeline'],
  ['rebuilds'],
  ['bulk'],
  ['author'],
  ['upkeep'],
  ['report'],
  ['cli'],
];

const importsPointDown = layers.flatMap((row, level) =>
  row.map((folder) => {
    const forbidden = layers
      .slice(level)
      .flat()
      .filter((other) => other !== folder);
    const patterns = forbidden.map((other) => ({ regex: `^(\\.\\./)+${other}/`, message: 'Imports point downward.' }));
    return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
  }),
);

export default tseslint.config(
  { ignores: ['dist', 'distfiles', 'logs', 'myswirls', 'repository', 'repository-*'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { rules: { 'no-undef': 'off', 'no-control-regex': 'off' } },
  {
    files: ['src/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: 'CallExpression[callee.name="mkdirSync"] Property[key.name="recursive"]',
          message: 'This can spin for ever: use makeDirectory.',
        },
      ],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  importsPointDown,
);

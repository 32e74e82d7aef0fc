import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const tests = ['**/*.test.ts', '**/*.fixture.ts', 'test/**'];
const voiceLab = ['score', 'musicxml', 'singing', 'vocoder', 'corpus', 'exercise'];

export default defineConfig(
  globalIgnores([
    '**/{dist,.next,.turbo,.venv,generated}/',
    '**/next-env.d.ts',
    '{rima-data,test-output}/',
  ]),
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      // Indexing typed arrays in loops needs it under noUncheckedIndexedAccess.
      '@typescript-eslint/no-non-null-assertion': 'off',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
    },
  },
  {
    files: ['{libs,workers}/*/src/**/*.ts', 'apps/{agent,api,bench,cli,server}/src/**/*.ts'],
    ignores: tests,
    languageOptions: {
      parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: tests,
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['libs/**'],
    rules: {
      'no-restricted-imports': ['error', '@rima/api', '@rima/web', '@rima/cli', '@rima/worker'],
    },
  },
  {
    files: ['{libs,apps,workers}/**/*.{ts,tsx}'],
    ignores: [
      ...tests,
      `libs/{${voiceLab}}/**`,
      'apps/{api,web}/src/exercises/**',
      // What puts the parts together.
      'apps/api/src/api{,.module}.ts',
      'apps/cli/src/commands/{corpus,script,sing,voice}.ts',
      'apps/web/src/app/**',
    ],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: `^@rima/(${voiceLab.join('|')})\\b|/exercises/`,
              message: 'Nothing clinical imports the voice lab.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['apps/{web,agent/page}/**/*.{ts,tsx}'],
    extends: [reactHooks.configs.flat.recommended],
    languageOptions: { globals: globals.browser },
  },
);

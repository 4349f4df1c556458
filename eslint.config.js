import js from '@eslint/js';
import { defineConfig, includeIgnoreFile } from 'eslint/config';
import globals from 'globals';
import { fileURLToPath } from 'node:url';
import typescript from 'typescript-eslint';

/** The folders of src/shared. Each may import only those on the rows below its own. */
const SHARED_LAYERS = [
  ['entries'],
  ['frameworks'],
  ['server'],
  ['logger'],
  ['delivery'],
  ['encode', 'catalog', 'formats'],
  ['wire'],
  ['guards'],
  ['record'],
];

const mayNotImport = (folder, ...patterns) => ({
  files: [`src/${folder}/**/*.{ts,tsx}`],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

const otherRuntimes = (...group) => ({
  group,
  message: 'browser/ and node/ import shared/, and never each other.',
});

const sharedLayers = SHARED_LAYERS.flatMap((row, index) =>
  row.map((folder) => {
    const notBelow = SHARED_LAYERS.slice(0, index + 1)
      .flat()
      .filter((other) => other !== folder);
    return mayNotImport(`shared/${folder}`, otherRuntimes('../**/browser/*', '../**/node/*', 'node:*'), {
      regex: `^(\\.\\./)+(${notBelow.join('|')})/`,
      message: `${folder}/ may import only the folders below it in SHARED_LAYERS.`,
    });
  }),
);

export default defineConfig(
  includeIgnoreFile(fileURLToPath(new URL('.gitignore', import.meta.url))),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['**/*.{js,jsx,mjs,cjs,ts,tsx}'],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src/**/*.{ts,tsx}'],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': [
        'error',
        {
          selector: ':not(ExpressionStatement, ForStatement) > AssignmentExpression',
          message: 'Assign in a statement of its own.',
        },
        {
          selector: ':not(ExpressionStatement, ForStatement) > UpdateExpression',
          message: 'Count in a statement of its own.',
        },
        {
          selector: [
            'BinaryExpression[left.callee.name="rankOf"][right.type="Literal"]',
            'BinaryExpression[left.name=/rank$/i][right.type="Literal"]',
            'BinaryExpression[left.property.name=/rank$/i][right.type="Literal"]',
            'VariableDeclarator[id.name=/rank/i][init.type="Literal"]',
          ].join(),
          message: 'Name the rank with RANK, or ask isSeverity.',
        },
      ],
    },
  },
  sharedLayers,
  mayNotImport('browser', otherRuntimes('../**/node/*', 'node:*')),
  mayNotImport('node', otherRuntimes('../**/browser/*')),
);

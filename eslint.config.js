import js from '@eslint/js';
import { defineConfig, includeIgnoreFile } from 'eslint/config';
import globals from 'globals';
import { fileURLToPath } from 'node:url';
import typescript from 'typescript-eslint';

const mayNotImport = (folder, group) => ({
  files: [`src/${folder}/**`],
  ignores: ['**/*.json', '**/*.css', '**/*.html'],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [{ group, message: 'browser/ and node/ import shared/, and never each other.' }] },
    ],
  },
});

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
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  mayNotImport('shared', ['../**/browser/*', '../**/node/*', 'node:*']),
  mayNotImport('browser', ['../**/node/*', 'node:*']),
  mayNotImport('node', ['../**/browser/*']),
);

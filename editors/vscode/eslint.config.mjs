import javascript from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const testFunctions = { from: 'package', package: 'node:test', name: ['test', 'describe', 'it'] };

export default defineConfig(
  { ignores: ['dist'] },
  javascript.configs.recommended,
  { rules: { 'max-lines': ['error', 400] } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': ['error', { allowForKnownSafeCalls: [testFunctions] }],
    },
  },
);

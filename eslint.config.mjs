import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const CORE = ['xml', 'builder', 'mapping', 'schemas', 'plan', 'view', 'write', 'read'];

/** What each folder of src/ may import from. */
const IMPORTS = {
  xml: [],
  builder: ['xml'],
  mapping: ['xml'],
  schemas: ['xml', 'mapping'],
  plan: ['xml', 'builder', 'mapping', 'schemas'],
  view: ['xml', 'builder', 'mapping'],
  write: ['xml', 'builder', 'mapping', 'plan', 'view'],
  read: ['xml', 'mapping', 'plan'],
  http: CORE,
  express: [...CORE, 'http'],
  fastify: [...CORE, 'http'],
  nestjs: [...CORE, 'http', 'express', 'fastify'],
  dom: ['xml', 'builder', 'plan', 'write'],
};

const importsPointOneWay = Object.entries(IMPORTS).map(([folder, allowed]) => {
  const others = Object.keys(IMPORTS).filter((it) => it !== folder && !allowed.includes(it));
  return {
    files: [`src/${folder}/**`],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: `\\.\\./(${others.join('|')})/` }] },
      ],
    },
  };
});

export default defineConfig(
  { ignores: ['dist', '.scratch'] },
  js.configs.recommended,
  importsPointOneWay,
  {
    files: ['{src,examples,bench}/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      curly: ['error', 'multi-line'],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    // Tests pass wrong types on purpose, so the rules that need types do not apply.
    files: ['test/**/*.ts'],
    extends: [tseslint.configs.recommended],
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { globals: { process: 'readonly' } },
    rules: { 'no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  {
    files: ['**/*.ts'],
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
);

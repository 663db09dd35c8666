import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const CORE = [
  'xml',
  'builder',
  'mapping',
  'schemas',
  'options',
  'view',
  'write',
  'read',
  'validate',
];

/** What each folder of src/ may import from. */
const IMPORTS = {
  xml: [],
  builder: ['xml'],
  mapping: ['xml'],
  schemas: ['xml', 'mapping'],
  options: ['xml', 'builder', 'mapping', 'schemas'],
  print: ['xml', 'mapping', 'options'],
  view: ['xml', 'builder', 'mapping'],
  write: ['xml', 'builder', 'mapping', 'options', 'view'],
  read: ['xml', 'mapping', 'options'],
  validate: ['xml', 'mapping', 'options'],
  http: CORE,
  express: [...CORE, 'http'],
  fastify: [...CORE, 'http'],
  nestjs: [...CORE, 'http', 'express', 'fastify'],
  dom: ['xml', 'builder', 'options', 'write'],
  xsd: ['xml', 'schemas', 'print', 'validate'],
  cli: ['xsd'],
};

/** A folder, and two folders inside it that must not know each other. */
const NEIGHBOURS = [
  ['xml', 'writer', 'parser'],
  ['schemas', 'openapi', 'xsd'],
];

const forbidding = (folder, others) => ({
  files: [`src/${folder}/**`],
  rules: {
    'no-restricted-imports': ['error', { patterns: [{ regex: `\\.\\./(${others.join('|')})/` }] }],
  },
});

const outOfReach = (folder) =>
  Object.keys(IMPORTS).filter((other) => other !== folder && !IMPORTS[folder].includes(other));

const importsPointOneWay = [
  ...Object.keys(IMPORTS).map((folder) => forbidding(folder, outOfReach(folder))),
  ...NEIGHBOURS.flatMap(([parent, one, other]) => [
    forbidding(`${parent}/${one}`, [...outOfReach(parent), other]),
    forbidding(`${parent}/${other}`, [...outOfReach(parent), one]),
  ]),
];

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

import js from '@eslint/js';
import globals from 'globals';

const MARKUP = ['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'setHTMLUnsafe', 'createContextualFragment', 'write', 'srcdoc'];

export default [
  js.configs.recommended,
  { rules: { curly: 'error', eqeqeq: 'error', 'no-shadow': 'error', 'no-var': 'error', 'prefer-const': 'error' } },
  { files: ['scripts/web/*.js'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['decoder/src/main/resources/**/*.js'],
    languageOptions: { globals: { ...globals.browser, uPlot: 'readonly' } },
    rules: {
      'no-eval': 'error',
      'no-new-func': 'error',
      'no-restricted-properties': ['error', ...MARKUP.map((property) => ({ property, message: 'Captured text must stay text.' }))],
    },
  },
];

import { readFileSync } from 'node:fs';
import { defineConfig } from 'vite';

const manifest = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));

// Everything else that the source imports is bundled, and named in THIRD-PARTY-LICENSES.md.
const installedByUsers = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

/** Each entry is built to the same path under dist/esm and dist/cjs, beside its declarations. */
const entries = ['shared/index', 'browser/index', 'node/index', 'node/entry', 'shared/errors'];

export default defineConfig({
  // A library leaves this for the app's own bundler to fill in.
  define: { 'process.env.NODE_ENV': 'process.env.NODE_ENV' },
  build: {
    target: 'es2022',
    minify: false,
    reportCompressedSize: false,
    license: { fileName: 'THIRD-PARTY-LICENSES.md' },
    lib: { entry: Object.fromEntries(entries.map((entry) => [entry, `src/${entry}`])) },
    rolldownOptions: {
      platform: 'neutral',
      external: (id) =>
        id.startsWith('node:') || installedByUsers.some((name) => id === name || id.startsWith(`${name}/`)),
      output: (['esm', 'cjs'] as const).map((format) => ({
        format,
        dir: `dist/${format}`,
        entryFileNames: '[name].js',
        chunkFileNames: 'chunks/[name]-[hash].js',
      })),
    },
  },
});

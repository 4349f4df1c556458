import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { defineConfig } from 'vite';
import { pageSizePlugin } from './scripts/page-size-plugin.js';
import { viewerPlugin } from './scripts/viewer-plugin.js';

const manifest = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));

// Everything else that the source imports is bundled, and named in THIRD-PARTY-LICENSES.md.
const installedByUsers = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

/** Each file that package.json exports is built from the same path under src/. */
const entries = [
  ...JSON.stringify([manifest.exports, manifest.bin]).matchAll(/dist\/esm\/([^"]+)\.js"/g),
].map(([, entry]) => entry);

/** The mode `page` builds the entries of src/browser, apart from the rest so that they can be made smaller. */
const entriesFor = (mode: string) =>
  entries.filter((entry) => entry.startsWith('browser/') === (mode === 'page'));

export default defineConfig(({ mode }) => ({
  plugins: [mode === 'page' ? pageSizePlugin() : viewerPlugin()],
  define: {
    PACKAGE_VERSION: JSON.stringify(manifest.version),
    // A library leaves this for the app's own bundler to fill in.
    'process.env.NODE_ENV': 'process.env.NODE_ENV',
  },
  build: {
    target: 'es2022',
    minify: false,
    reportCompressedSize: false,
    emptyOutDir: false,
    license: mode !== 'page' && { fileName: 'THIRD-PARTY-LICENSES.md' },
    lib: { entry: Object.fromEntries(entriesFor(mode).map((entry) => [entry, `src/${entry}.ts`])) },
    rolldownOptions: {
      // Bundled CommonJS libraries need Node's `require`. Only the chunks that hold one refer to it.
      platform: 'node',
      checks: { bundlerTimings: false },
      external: (id) =>
        isBuiltin(id) || installedByUsers.some((name) => id === name || id.startsWith(`${name}/`)),
      output: (['esm', 'cjs'] as const).map((format) => ({
        format,
        dir: `dist/${format}`,
        entryFileNames: '[name].js',
        chunkFileNames: `${mode === 'page' ? 'browser/' : ''}chunks/[name]-[hash].js`,
        topLevelVar: false,
        minify: { compress: true, mangle: false, codegen: { removeWhitespace: false } },
      })),
    },
  },
}));

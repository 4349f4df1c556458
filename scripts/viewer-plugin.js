// Builds src/browser/viewer into the strings of `virtual:viewer`. The collector then needs no file beside
// its code, wherever it is installed or bundled.
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const ID = 'virtual:viewer';
const NOTICES = 'notices.md';

async function buildViewer() {
  const { output } = await build({
    root: fileURLToPath(new URL('../src/browser/viewer', import.meta.url)),
    base: './',
    configFile: false,
    logLevel: 'warn',
    build: {
      write: false,
      modulePreload: false,
      assetsInlineLimit: 0,
      license: { fileName: NOTICES },
      rolldownOptions: { output: { entryFileNames: 'viewer.js', assetFileNames: 'viewer[extname]' } },
    },
  });
  const texts = output.map(({ fileName, code, source }) => [
    fileName,
    code ?? Buffer.from(source).toString(),
  ]);
  const { [NOTICES]: notices, ...files } = Object.fromEntries(texts);
  return { files, notices: notices.slice(notices.indexOf('\n## ')) };
}

export function viewerPlugin() {
  let built;
  return {
    name: 'emlog:viewer',
    resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
    async load(id) {
      if (id === `\0${ID}`)
        return `export default ${JSON.stringify((await (built ??= buildViewer())).files)};`;
    },
    // Vite cannot see the libraries inside a string, so their licences are added to those that it found.
    generateBundle: {
      order: 'post',
      async handler(_options, bundle) {
        bundle[this.environment.config.build.license.fileName].source += (await built).notices;
      },
    },
  };
}

import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const ENTRY = fileURLToPath(new URL('page-entry.js', import.meta.url));
const SOURCE = "export * from 'emlog'; export * from 'emlog/browser';";

let bundle;

/** `emlog` and `emlog/browser` as one classic script that defines `emlog`. */
export const pageBundle = () => (bundle ??= buildBundle());

async function buildBundle() {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"production"' },
    plugins: [
      {
        name: 'page-entry',
        resolveId: (id) => (id === ENTRY ? id : undefined),
        load: (id) => (id === ENTRY ? SOURCE : undefined),
      },
    ],
    build: { write: false, target: 'esnext', lib: { entry: ENTRY, name: 'emlog', formats: ['iife'] } },
  });
  return output[0].code;
}

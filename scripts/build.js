// Builds dist/: the code with Vite, for servers and for pages, in each module format, and the declarations with tsc.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build, resolveConfig } from 'vite';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const declarationsOnly = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly'];

rmSync('dist', { recursive: true, force: true });
const entries = [];
for (const mode of ['production', 'page']) {
  await build({ mode, logLevel: 'warn' });
  entries.push(...Object.keys((await resolveConfig({ mode }, 'build')).build.lib.entry));
}

execFileSync(process.execPath, [tsc, ...declarationsOnly, '--outDir', 'dist/cjs'], { stdio: 'inherit' });
writeFileSync('dist/cjs/package.json', JSON.stringify({ type: 'commonjs', sideEffects: false }));

// Both formats share one set of declarations. With two, a logger of one would not fit a function of the other.
for (const entry of entries) {
  const toDist = '../'.repeat(entry.split('/').length);
  writeFileSync(`dist/esm/${entry}.d.ts`, `export * from '${toDist}cjs/${entry}.js';\n`);
}

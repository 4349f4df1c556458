// Builds dist/: the code with Vite, and the declarations with tsc, once for each module format.
import { execFileSync } from 'node:child_process';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'vite';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const declarationsOnly = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly'];

rmSync('dist', { recursive: true, force: true });
await build({ logLevel: 'warn' });

execFileSync(process.execPath, [tsc, ...declarationsOnly, '--outDir', 'dist/types'], { stdio: 'inherit' });
for (const format of ['esm', 'cjs']) cpSync('dist/types', `dist/${format}`, { recursive: true });
rmSync('dist/types', { recursive: true });

writeFileSync('dist/cjs/package.json', JSON.stringify({ type: 'commonjs', sideEffects: false }));

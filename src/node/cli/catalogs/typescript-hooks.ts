// Node's module hooks, for a catalog written for a bundler: TypeScript, imports with no extension or with
// tsconfig paths, and JSON. They run on a thread of their own, so this file imports only Node's modules.
import { existsSync, readFileSync } from 'node:fs';
import nodeModule, { type LoadHook, type ResolveHook } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type TypeScript from 'typescript';

export const url = import.meta.url;

const TYPESCRIPT_FILE = /^file:.*\.(m?ts|tsx)$/;
const ENDINGS = ['.ts', '.tsx', '.js', '/index.ts', '/index.js'];
const NO_COMPILER =
  'it is TypeScript: install typescript (6 or earlier) or esbuild in its project, use Node 22.13 or later, or name the compiled file';

export const resolve: ResolveHook = async (specifier, context, next) => {
  const parent = context.parentURL ?? '';
  if (!TYPESCRIPT_FILE.test(parent)) return next(specifier, context);
  try {
    return await next(specifier, context);
  } catch (thrown) {
    const found = specifier.startsWith('.')
      ? sourceFileFor(specifier, parent)
      : aliasedFileFor(specifier, parent);
    if (found) return { url: found.href, shortCircuit: true };
    throw thrown;
  }
};

export const load: LoadHook = (fileUrl, context, next) => {
  const isBareJson = /^file:.*\.json$/.test(fileUrl) && !context.importAttributes?.type;
  if (!isBareJson && !TYPESCRIPT_FILE.test(fileUrl)) return next(fileUrl, context);
  const file = fileURLToPath(fileUrl);
  const text = readFileSync(file, 'utf8');
  return {
    format: 'module',
    source: isBareJson ? jsonModule(text) : compile(text, file),
    shortCircuit: true,
  };
};

function sourceFileFor(specifier: string, parent: string): URL | undefined {
  const names = [specifier.replace(/\.(m?)js$/, '.$1ts'), ...ENDINGS.map((ending) => specifier + ending)];
  return names
    .map((name) => new URL(name, parent))
    .find((each) => /\.\w+$/.test(each.href) && existsSync(each));
}

function aliasedFileFor(specifier: string, parent: string): URL | undefined {
  const file = fileURLToPath(parent);
  const ts = typescriptFor(file);
  const configFile = ts?.findConfigFile(dirname(file), ts.sys.fileExists);
  if (!ts || !configFile) return undefined;
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const options = ts.getParsedCommandLineOfConfigFile(configFile, {}, host)?.options ?? {};
  const found = ts.resolveModuleName(specifier, file, options, ts.sys).resolvedModule;
  return found && !found.isExternalLibraryImport ? pathToFileURL(found.resolvedFileName) : undefined;
}

/** A project's own compiler comes first: unlike Node's, it knows enums, and imports that are only types. */
function compile(text: string, fileName: string): string {
  const ts = typescriptFor(fileName);
  if (ts) {
    const compilerOptions = {
      module: ts.ModuleKind.ESNext,
      target: ts.ScriptTarget.ES2022,
      jsx: ts.JsxEmit.ReactJSX,
    };
    return ts.transpileModule(text, { fileName, compilerOptions }).outputText;
  }
  const esbuild = installed<{ transformSync(text: string, options: object): { code: string } }>(
    'esbuild',
    fileName,
  );
  if (esbuild) return esbuild.transformSync(text, { loader: fileName.endsWith('x') ? 'tsx' : 'ts' }).code;
  if (nodeModule.stripTypeScriptTypes) return nodeModule.stripTypeScriptTypes(text);
  throw new Error(NO_COMPILER);
}

/** As a bundler makes it: `import { version } from './package.json'` works. */
function jsonModule(text: string): string {
  const json = text.trim();
  const keys = Object.keys(Object(JSON.parse(json))).filter((key) => key !== 'default');
  const named = keys
    .map((key) => JSON.stringify(key))
    .map((key, at) => `const _${at} = json[${key}]; export { _${at} as ${key} };`);
  return [`const json = ${json}; export default json;`, ...named].join('\n');
}

/** TypeScript 7 is a native program, without this API. */
function typescriptFor(file: string): typeof TypeScript | undefined {
  const ts = installed<Partial<typeof TypeScript>>('typescript', file);
  return ts?.transpileModule && (ts as typeof TypeScript);
}

function installed<Exports>(name: string, file: string): Exports | undefined {
  try {
    return nodeModule.createRequire(file)(name) as Exports;
  } catch {
    return undefined;
  }
}

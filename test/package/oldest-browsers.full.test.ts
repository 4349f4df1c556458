// Holds everything that reaches a page to the oldest browsers in docs/reference/browser.md.
import { Linter } from 'eslint';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { project } from '../support/cli.js';
import { CHECKOUT, manifest } from '../support/installed-package.js';
import { NEWER_APIS } from '../support/oldest-browsers.js';

/** What was built for browsers, and the entries of `shared` that a page may import. */
const PAGE_ENTRIES = Object.values(manifest.exports)
  .map((conditions) => (conditions.browser ?? conditions).import ?? '')
  .filter((file) => /\/browser\/entries\/|\/(formats|testing)\.js$/.test(file))
  .map((file) => join(CHECKOUT, file));

/** Used only where they exist. test/browser/hosts/old-browsers.full.spec.ts delivers without them. */
const OPTIONAL = [
  /^(Navigator\.locks$|LockManager\.)/,
  /^(BroadcastChannel|SharedWorker)\b/,
  // Without support, it is a property like any other.
  /^Error\.cause$/,
  /^(ReadableStream\.values|Notification)$/,
  /^(PerformanceResourceTiming\.serverTiming$|PerformanceServerTiming\.)/,
];

/** Compiled only where it can be. test/shared/encode/secrets/plain-frames.test.ts does without it. */
const OPTIONAL_PATTERN = /^a lookbehind: .*PREFIXED_TOKEN\.source/;

const LOOKBEHIND = String.raw`/\(\?<[=!]/`;
/** The parts of ES2022 that Safari 15.0 lacks. The parser refuses all later syntax. */
const NEWER_SYNTAX = [
  { selector: 'StaticBlock', message: 'a static block' },
  { selector: 'AwaitExpression:not(:function AwaitExpression)', message: 'a top-level await' },
  ...['Literal[raw', 'TemplateElement[value.raw'].map((text) => ({
    selector: `${text}=${LOOKBEHIND}]`,
    message: 'a lookbehind',
  })),
];

/** Reads the bundle, so that the dependencies and whatever the build adds are checked too. */
async function newerSyntaxIn(entries) {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    build: {
      write: false,
      minify: false,
      target: 'esnext',
      lib: { entry: Object.fromEntries(entries.entries()), formats: ['es'] },
      rolldownOptions: { external: Object.keys(manifest.peerDependencies) },
    },
  });
  const config = {
    languageOptions: { ecmaVersion: 2022 },
    linterOptions: { noInlineConfig: true },
    rules: { 'no-restricted-syntax': ['error', ...NEWER_SYNTAX] },
  };
  return output.flatMap(({ code }) =>
    new Linter().verify(code, config).map(({ message, line }) => `${message}: ${code.split('\n')[line - 1]}`),
  );
}

/** The names under which MDN may list the owner of a member, such as `Object` for `ObjectConstructor`. */
function ownersOf(type) {
  if (type.isUnionOrIntersection()) return type.types.flatMap(ownersOf);
  const own = type.getSymbol()?.name.replace(/^Readonly|Constructor$/, '');
  const bases = (type.target ?? type).getBaseTypes() ?? [];
  return [own, ...(/\d+(Clamped)?Array$/.test(own) ? ['TypedArray'] : []), ...bases.flatMap(ownersOf)];
}

/** Reads the source, since only types tell an array's `at` from a member of ours with the same name. */
function newerApisIn(entries) {
  const program = ts.createProgram(entries, {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.esnext.d.ts', 'lib.dom.d.ts'],
    types: [],
  });
  const checker = program.getTypeChecker();
  const isBuiltIn = (symbol) =>
    symbol?.declarations?.some((each) => program.isSourceFileDefaultLibrary(each.getSourceFile()));
  const globalNames = (name) => [name, `Window.${name}`];

  function memberNames(object, name) {
    const type = checker.getApparentType(checker.getTypeAtLocation(object).getNonNullableType());
    if (/^(globalThis|window|self)$/.test(object.getText())) return globalNames(name);
    if (!isBuiltIn(type.getProperty(name))) return [];
    return [object.getText(), ...ownersOf(type)].map((owner) => `${owner}.${name}`);
  }

  function namesUsedBy(node) {
    const { parent } = node;
    if (!ts.isIdentifier(node)) return [];
    if (ts.isPropertyAccessExpression(parent) && parent.name === node)
      return memberNames(parent.expression, node.text);
    if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === node)
      return memberNames(parent.parent, node.text);
    return isBuiltIn(checker.getSymbolAtLocation(node)) ? globalNames(node.text) : [];
  }

  const uses = [];
  function visit(node) {
    if (ts.isPartOfTypeNode(node)) return;
    const api = namesUsedBy(node).find((name) => NEWER_APIS.has(name));
    if (api) uses.push({ api, file: relative(CHECKOUT, node.getSourceFile().fileName) });
    ts.forEachChild(node, visit);
  }
  for (const file of program.getSourceFiles()) if (!file.isDeclarationFile) visit(file);
  return uses;
}

test('the oldest browsers can parse all that reaches a page', async () => {
  const faults = await newerSyntaxIn(PAGE_ENTRIES);
  expect(faults.filter((fault) => !OPTIONAL_PATTERN.test(fault))).toEqual([]);
});

test('a page needs no built-in or web API that the oldest browsers lack', () => {
  const sources = PAGE_ENTRIES.map((path) => path.replace(/dist.esm(.*)\.js$/, 'src$1.ts'));
  expect(newerApisIn(sources).filter(({ api }) => !OPTIONAL.some((pattern) => pattern.test(api)))).toEqual(
    [],
  );
});

test.each([
  ['export const pattern = /(?<=a)b/;', 'a lookbehind'],
  ['export const pattern = (end) => new RegExp(`(?<!a)${end}`);', 'a lookbehind'],
  ['export class Late { static { console.log(this); } }', 'a static block'],
  ['export const pattern = /[a--b]/v;', 'Parsing error'],
])('the check of syntax refuses %s', async (code, fault) => {
  const entry = join(project({ 'page.js': code }), 'page.js');
  expect(await newerSyntaxIn([entry])).toEqual([expect.stringContaining(fault)]);
});

test('the check of APIs finds the newer ones, and no others', () => {
  const code = `
    Object.hasOwn({}, 'a');
    AbortSignal.timeout(1);
    [1].at(0);
    structuredClone(1);
    const { randomUUID } = crypto;
    document.body.checkVisibility();
    Object.keys({ at: 1 }.at).includes('a'.replaceAll('a', 'b'));`;
  const uses = newerApisIn([join(project({ 'page.ts': code }), 'page.ts')]);
  expect(uses.map(({ api }) => api)).toEqual([
    'Object.hasOwn',
    'AbortSignal.timeout',
    'Array.at',
    'structuredClone',
    'Crypto.randomUUID',
    'Element.checkVisibility',
  ]);
});

// The build for pages shortens these names, which is safe only while nothing outside our own code knows them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { INTERNAL_PROPERTIES } from '../../scripts/internal-properties.js';
import { CHECKOUT } from '../support/installed-package.js';

const SRC = join(CHECKOUT, 'src');
/** What is stored, or shared between copies of the package. */
const SHARED_TYPE =
  /^(StoredBatch|Registry|Shared\w+|Page|Activity|Attribution|Family|Scope\w*|HeldRecord|Watcher)$/;

/** The property names that the page's code declares for itself, and those that others can see. */
function surveyProperties() {
  const entries = readdirSync(join(SRC, 'browser/entries')).map((name) => join(SRC, 'browser/entries', name));
  const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
  const checker = program.getTypeChecker();
  const isOurs = (symbol) =>
    symbol?.declarations?.every((node) => node.getSourceFile().fileName.startsWith(SRC));
  const own = new Set();
  const visible = new Set(
    readFileSync(join(CHECKOUT, 'api-report.txt'), 'utf8').match(/(?<=^ +)\w+(?=\??[:(<])/gm),
  );

  function visit(node) {
    if (ts.isPropertyAccessExpression(node)) {
      (isOurs(checker.getSymbolAtLocation(node.name)) ? own : visible).add(node.name.text);
    } else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken) {
      const name = (node.propertyName ?? node.name).text;
      (isOurs(checker.getTypeAtLocation(node.parent).getNonNullableType().getProperty(name))
        ? own
        : visible
      ).add(name);
    } else if (ts.isObjectLiteralExpression(node)) {
      // An object that is handed to the browser, or written into a record.
      const expected = checker.getContextualType(node)?.getNonNullableType();
      for (const name of node.properties.flatMap((property) => property.name?.text ?? [])) {
        const symbol = expected?.getProperty(name);
        if (symbol ? !isOurs(symbol) : expected?.getStringIndexType()) visible.add(name);
      }
    } else if (
      ts.isTypeElement(node) &&
      SHARED_TYPE.test(ts.findAncestor(node, ts.isInterfaceDeclaration)?.name.text)
    ) {
      visible.add(node.name?.text);
    } else if (ts.isStringLiteral(node)) {
      visible.add(node.text);
    }
    ts.forEachChild(node, visit);
  }

  for (const file of program.getSourceFiles()) if (file.fileName.startsWith(SRC)) visit(file);
  return { own, visible };
}

test('every shortened property is in use, and is seen by our own code alone', () => {
  const { own, visible } = surveyProperties();
  expect([...visible]).toEqual(
    expect.arrayContaining(['appName', 'lines', 'held', 'watchers', 'keepalive', 'sendBeacon']),
  );
  expect(INTERNAL_PROPERTIES.filter((name) => visible.has(name))).toEqual([]);
  expect(INTERNAL_PROPERTIES.filter((name) => !own.has(name))).toEqual([]);
});

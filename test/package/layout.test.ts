import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const SRC = join(import.meta.dirname, '../../src');
const files = readdirSync(SRC, { recursive: true }).filter((file) => /\.tsx?$/.test(file));

/** The files of ours that a file imports, for their types too. */
const importsOf = (file) =>
  ts
    .preProcessFile(readFileSync(join(SRC, file), 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .flatMap(({ fileName }) =>
      ['.ts', '.tsx'].map((end) => join(dirname(file), fileName.replace(/\.js$/, end))),
    )
    .filter((imported) => files.includes(imported));

test('no file imports itself, by any path', () => {
  const circles = [];
  const visited = new Set();

  function visit(file, path) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    if (visited.has(file)) return;
    visited.add(file);
    for (const imported of importsOf(file)) visit(imported, [...path, file]);
  }

  for (const file of files) visit(file, []);
  expect(files.flatMap(importsOf).length).toBeGreaterThan(files.length);
  expect(circles).toEqual([]);
});

test("no file lies loose in a runtime's folder", () => {
  expect(files.filter((file) => dirname(dirname(file)) === '.')).toEqual([]);
});

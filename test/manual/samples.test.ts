import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { filesOf } from '../support/manual-page.js';
import { typeErrorsIn } from '../support/type-check.js';

const ROOT = join(import.meta.dirname, '../..');
const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const samplesOf = (page) =>
  [...textOf(page).matchAll(/^```(tsx?)\n([^]*?)^```$/gm)].map(([, extension, code]) => ({
    extension,
    code,
  }));

const nameOf = (code) => /^\/\/ (\S+\.\w+)\n/.exec(code)?.[1];

/** On a framework's page, a sample that starts with a file's name quotes that file of its example. */
function quotedFile(page, code) {
  const example = join('examples', basename(page, '.md'));
  const name = nameOf(code);
  return name && existsSync(join(ROOT, example)) ? join(example, name) : undefined;
}

test("an adapter's set-up is its example's own code", () => {
  const quotations = pages
    .flatMap((page) => samplesOf(page).map(({ code }) => [quotedFile(page, code), code]))
    .filter(([file]) => file);
  expect(quotations.map(([file]) => file)).toContain(join('examples/next/instrumentation.ts'));
  const unindented = (text) => text.replace(/^ +/gm, '');
  for (const [file, code] of quotations)
    expect(unindented(textOf(file)), file).toContain(unindented(code.replace(/.*\n/, '')));
});

/** The reference pages take an app's catalog to stand beside its logger. */
const CATALOG = `import { defineCatalog } from 'emlog';
  export const events = defineCatalog({
    approvalFailed: { code: 'locpip001', severity: 'error', data: {} as { loanId: string } },
  });`;

// A quoted file is compiled by its example's build.
test("every other TypeScript sample compiles, against the README's logger", () => {
  // Inside the checkout, so that `emlog` means this package.
  mkdirSync(join(ROOT, 'test-results'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, 'test-results', 'samples-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));

  function save(name, code) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), code);
    return join(folder, name);
  }
  save('log.ts', filesOf(textOf('README.md'))['log.js'] + CATALOG);

  const files = pages.flatMap((page) =>
    samplesOf(page)
      .filter(({ code }) => !quotedFile(page, code))
      .map(({ extension, code }, index) => {
        const prefix = page.replace(/\W/g, '-');
        // The files that a guide names import each other, so they get a folder of their own.
        const name = page.startsWith('docs/guides/') && nameOf(code);
        return save(name ? join(prefix, name) : `${prefix}-${index + 1}.${extension}`, code);
      }),
  );
  files.push(save('vite-env.d.ts', '/// <reference types="vite/client" />'));
  expect(files.length).toBeGreaterThan(pages.length);
  expect(typeErrorsIn(files)).toBe('');
});

const proseOf = (page) => textOf(page).replace(/^```[^]*?^```$/gm, '');
const headingsOf = (page) => [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => heading);
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

/** A page's links within the repository. A link to a page has the `heading` that it leads to, if there is one. */
const linksOf = (page) =>
  [...proseOf(page).matchAll(/\[([^\]]*)]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(
    ([link, text, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      const exists = existsSync(join(ROOT, target));
      const headings = exists && target.endsWith('.md') ? headingsOf(target) : [];
      const heading = headings.find((each) => !anchor || anchorOf(each) === anchor);
      return { link, text, heading, isBroken: !exists || Boolean(anchor && !heading) };
    },
  );

const exampleReadmes = readdirSync(join(ROOT, 'examples')).map((name) => `examples/${name}/README.md`);

describe.each([...pages, ...exampleReadmes])('in %s', (page) => {
  test('every link leads somewhere', () => {
    expect(linksOf(page).filter(({ isBroken }) => isBroken)).toEqual([]);
  });

  test("a link's text is the title of its page, or the heading of its section", () => {
    // Within a sentence, a title may lose its capital and run over the end of a line.
    const words = (text) => text.toLowerCase().replaceAll('`', '').replace(/\s+/g, ' ');
    const misnamed = linksOf(page).filter(({ text, heading }) => heading && words(text) !== words(heading));
    expect(misnamed.map(({ link, heading }) => `${link} leads to "${heading}"`)).toEqual([]);
  });
});

import { builtInCatalog } from '../../../shared/catalog/built-in.js';
import { expectOption } from '../../../shared/guards/diagnostics.js';
import { CODE } from '../../../shared/record/record.js';
import type { CatalogEntry, CatalogFile } from '../../../shared/wire/read-api.js';
import { readWholeText } from '../../log-files/text.js';

/** emlog's own record types and those of the given catalogs, by code. A later catalog wins. */
export function mergeCatalogs(sources: (string | CatalogFile)[]): CatalogFile {
  const types = new Map<string, CatalogEntry>();
  for (const [name, { code, severity, message, description, tags }] of Object.entries(builtInCatalog))
    types.set(code, { name, code, severity, message, description, tags });

  for (const source of sources) {
    const catalog = typeof source === 'string' ? readCatalog(source) : source;
    expectOption(
      isCatalog(catalog) && catalog.types.every((type) => CODE.test(type?.code)),
      typeof source === 'string' ? `the catalog ${source}` : 'each of catalogs',
      'the JSON that "emlog catalog" writes',
    );
    for (const type of catalog.types) types.set(type.code, type);
  }
  return { emlogCatalog: 1, types: [...types.values()].sort((a, b) => (a.code < b.code ? -1 : 1)) };
}

export const isModule = (path: string): boolean => /\.[cm]?[jt]sx?$/i.test(path);

const isCatalog = (value: Partial<CatalogFile> | null): value is CatalogFile =>
  value?.emlogCatalog === 1 && Array.isArray(value.types);

/** Reads a published catalog. Its types are not checked. */
export function readCatalog(path: string): CatalogFile {
  if (isModule(path))
    throw new Error(`${path} is a module; publish it first: emlog catalog ${path} --out catalog.json`);
  const text = readWholeText(path);
  let catalog: Partial<CatalogFile> | null;
  try {
    catalog = JSON.parse(text.trim());
  } catch (cause) {
    throw new Error(`${path} is not JSON: ${(cause as Error).message}`, { cause });
  }
  if (isCatalog(catalog)) return catalog;
  throw new Error(`${path} is not a published catalog: it needs "emlogCatalog": 1 and a list of "types"`);
}

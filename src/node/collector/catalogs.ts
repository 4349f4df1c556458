import { readFileSync } from 'node:fs';
import { builtInCatalog } from '../../shared/catalog/built-in.js';
import { expectOption } from '../../shared/diagnostics.js';
import { CODE } from '../../shared/record.js';
import type { CatalogEntry, CatalogFile } from '../../shared/wire/read-api.js';

/** emlog's own record types and those of the given catalogs, by code. A later catalog wins. */
export function mergeCatalogs(sources: (string | CatalogFile)[]): CatalogFile {
  const types = new Map<string, CatalogEntry>();
  for (const [name, { code, severity, message, description, tags }] of Object.entries(builtInCatalog))
    types.set(code, { name, code, severity, message, description, tags });

  for (const source of sources) {
    const catalog = typeof source === 'string' ? readCatalog(source) : source;
    expectOption(
      catalog?.emlogCatalog === 1 &&
        Array.isArray(catalog.types) &&
        catalog.types.every((type) => CODE.test(type?.code)),
      typeof source === 'string' ? `the catalog ${source}` : 'each of catalogs',
      'the JSON that "emlog catalog" writes',
    );
    for (const type of catalog.types) types.set(type.code, type);
  }
  return { emlogCatalog: 1, types: [...types.values()].sort((a, b) => (a.code < b.code ? -1 : 1)) };
}

function readCatalog(path: string): CatalogFile | null {
  try {
    return JSON.parse(readFileSync(path, 'utf8').trim());
  } catch (cause) {
    throw new Error(`emlog: cannot read the catalog ${path}: ${(cause as Error).message}`, { cause });
  }
}

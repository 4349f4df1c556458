// Reads catalogs, from modules or from published JSON, into one list of types.
import { realpath } from 'node:fs/promises';
import { builtInCatalog } from '../../../shared/catalog/built-in.js';
import { defineCatalog, type RecordType, type StandardSchema } from '../../../shared/catalog/define.js';
import { isLiteral, isObject } from '../../../shared/guards/safe-access.js';
import type { Fields } from '../../../shared/record/record.js';
import type { CatalogEntry } from '../../../shared/wire/read-api.js';
import { isModule, readCatalog } from '../../collector/routes/catalogs.js';
import { importModule } from './import-module.js';
import { exportSchema } from './json-schema.js';

export type PublishedType = CatalogEntry & { schema?: Fields };

export interface LoadedType {
  source: string;
  published: PublishedType;
  /** A module's own schema, for when it has no JSON Schema. */
  validator?: StandardSchema;
  whyNoSchema?: string;
}

const BUILT_IN = "emlog's built-in catalog";

export const builtInTypes = (): LoadedType[] =>
  Object.entries(builtInCatalog).map(([name, type]) => ({
    source: BUILT_IN,
    published: describe(name, type),
  }));

/** The apps' types, and a sentence for each code that is taken twice, by them or by emlog. */
export async function loadCatalogs(paths: string[]): Promise<{ types: LoadedType[]; clashes: string[] }> {
  const types: LoadedType[] = [];
  const clashes: string[] = [];
  const owners = new Map(builtInTypes().map((type) => [type.published.code, type]));
  // A file may be named twice, and two modules may export the very same type.
  const seen = new Set<unknown>();

  for (const path of paths) {
    const file = await realpath(path).catch(() => path);
    if (seen.has(file)) continue;
    seen.add(file);
    for (const type of isModule(path) ? await fromModule(path, seen) : fromJson(path)) {
      const { code, name } = type.published;
      const owner = owners.get(code);
      // A catalog that was published with --built-in.
      if (owner?.source === BUILT_IN && owner.published.name === name) continue;
      if (owner)
        clashes.push(`${code} is both ${owner.published.name} in ${owner.source} and ${name} in ${path}`);
      else owners.set(code, type);
      types.push(type);
    }
  }
  return { types, clashes };
}

async function fromModule(source: string, seen: Set<unknown>): Promise<LoadedType[]> {
  const found = typesIn(await importModule(source));
  if (!found.length) throw new Error(`${source} exports no catalog: export what defineCatalog returns`);
  const loaded: LoadedType[] = [];
  for (const [name, type] of found) {
    if (seen.has(type)) continue;
    seen.add(type);
    checkType(source, name, type);
    const { schema, whyNoSchema } = type.schema ? exportSchema(type.schema, source) : {};
    loaded.push({
      source,
      published: { ...describe(name, type), schema },
      validator: type.schema,
      whyNoSchema,
    });
  }
  return loaded;
}

/** Exports hold catalogs, and CommonJS puts one more object around those. */
function typesIn(exported: object, depth = 3): [name: string, type: RecordType][] {
  return Object.entries(exported).flatMap(([name, value]): [string, RecordType][] => {
    if (isObject(value) && 'code' in value && 'severity' in value && typeof value.code !== 'object') {
      return [[name, value as unknown as RecordType]];
    }
    return depth && isLiteral(value) ? typesIn(value as object, depth - 1) : [];
  });
}

function fromJson(source: string): LoadedType[] {
  return readCatalog(source).types.map((item: unknown, index) => {
    const { name, schema, ...type } = Object(item) as PublishedType;
    if (typeof name !== 'string') throw new Error(`${source}: types[${index}].name must be a string`);
    if (schema !== undefined && !isLiteral(schema))
      throw new Error(`${source}: ${name}.schema must be an object`);
    checkType(source, name, type);
    return { source, published: { ...describe(name, type), schema } };
  });
}

function checkType(source: string, name: string, type: RecordType): void {
  const { message = '', description = '', tags = [] } = type;
  try {
    defineCatalog<Record<string, RecordType>>({ [name]: type });
    if (!Array.isArray(tags) || [message, description, ...tags].some((text) => typeof text !== 'string')) {
      throw new Error(
        `${name} must have text as its message and description, and a list of texts as its tags`,
      );
    }
  } catch (thrown) {
    throw new Error(`${source}: ${(thrown as Error).message.replace(/^emlog: /, '')}`, { cause: thrown });
  }
}

function describe(
  name: string,
  { code, severity, message, description, tags, pii }: RecordType,
): PublishedType {
  return { name, code, severity, message, description, tags, pii };
}

// A type's schema as JSON Schema, through the Standard JSON Schema interface.
import type { StandardSchema } from '../../../shared/catalog/define.js';
import type { Fields } from '../../../shared/record/record.js';
import { requireFromProject } from './import-module.js';

interface Convertible {
  '~standard': {
    vendor?: string;
    jsonSchema?: { input(options: { target: string; libraryOptions: Fields }): Fields };
  };
}

/** A field that JSON Schema cannot describe, such as a Date, then allows anything and does not fail the rest. */
const LENIENT_OPTIONS: Record<string, Fields> = {
  zod: { unrepresentable: 'any' },
  valibot: { errorMode: 'ignore' },
};

const ADVICE: Record<string, string> = {
  zod: 'use the full API of zod 4.2 or later',
  valibot: 'install @valibot/to-json-schema',
};

/** `source` is the module that holds the schema. */
export function exportSchema(own: StandardSchema, source: string): { schema?: Fields; whyNoSchema?: string } {
  const { vendor = 'its library', jsonSchema: offered } = (own as Convertible)['~standard'];
  try {
    const jsonSchema = offered ?? (vendor === 'valibot' ? valibotConverter(own, source) : undefined);
    if (!jsonSchema)
      return { whyNoSchema: ADVICE[vendor] ?? `${vendor} does not offer Standard JSON Schema` };
    // The input, because a record holds what the caller passed and not what the schema makes of it.
    return {
      schema: jsonSchema.input({ target: 'draft-2020-12', libraryOptions: LENIENT_OPTIONS[vendor] ?? {} }),
    };
  } catch (thrown) {
    return { whyNoSchema: (thrown as Error).message };
  }
}

/** valibot keeps its converter in a package of its own. */
function valibotConverter(own: StandardSchema, source: string): Convertible['~standard']['jsonSchema'] {
  const converter = requireFromProject<{ toStandardJsonSchema?(schema: unknown): Convertible }>(
    '@valibot/to-json-schema',
    source,
  );
  return converter?.toStandardJsonSchema?.(own)['~standard'].jsonSchema;
}

import type { StandardSchema } from './define.js';

interface Outcome {
  issues?: { path?: (PropertyKey | { key: PropertyKey })[] }[];
  catch?(ignore: () => void): unknown;
}

/**
 * The paths at which data fails its schema, if it does. The schema's own messages are left out, because
 * they may quote a masked value.
 */
export function invalidPaths(schema: StandardSchema, data: unknown): string | undefined {
  try {
    const outcome = schema['~standard'].validate(data) as Outcome;
    // A log call does not wait, so an asynchronous schema only types the data.
    outcome.catch?.(() => {});
    return outcome.issues
      ?.map(({ path }) => path?.map((step) => String(Object(step).key ?? step)).join('.') || '(root)')
      .join(', ');
  } catch {
    return '(root)';
  }
}

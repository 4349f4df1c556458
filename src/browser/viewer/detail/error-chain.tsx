/** @jsxImportSource preact */
// An exception with its causes and members. Another producer may have put any value at any of them.
import type { VNode } from 'preact';
import type { Stack } from '../../../shared/wire/read-api.js';
import type { Place } from '../address/place.js';
import { ValueLink } from '../address/value-links.js';
import { asText, isFields } from '../parts/fields.js';
import { errorLine } from '../parts/record-text.js';
import { FieldList } from './field-list.js';
import { Frames } from './frames.js';

interface ChainProps {
  error: unknown;
  path: string;
  stacks: Stack[];
  place: Place;
  /** How it stands to the error above. */
  relation?: string;
}

/** `error` and `suppressed` are the halves of a `SuppressedError`. */
const RELATIONS = { cause: 'Caused by', error: 'Error', suppressed: 'Suppressed' };
const MOST_MEMBERS = 50;

export function ErrorChain({ error, path, stacks, place, relation = 'Exception' }: ChainProps): VNode {
  const { name, message, stack, ...fields } = isFields(error)
    ? error
    : { message: asText(error), name: '', stack: '' };
  const rest: Record<string, unknown> = fields;
  const related: Omit<ChainProps, 'stacks' | 'place'>[] = [];
  if (Array.isArray(rest.errors) && rest.errors.length <= MOST_MEMBERS) {
    const members = rest.errors;
    for (const [index, error] of members.entries())
      related.push({
        error,
        path: `${path}.errors.${index}`,
        relation: `Error ${index + 1} of ${members.length}`,
      });
    delete rest.errors;
  }
  for (const [key, relation] of Object.entries(RELATIONS)) {
    if (rest[key] == null) continue;
    related.push({ error: rest[key], path: `${path}.${key}`, relation });
    delete rest[key];
  }
  const frames = stacks.find((each) => each.path === `${path}.stack`)?.frames;
  const line = errorLine({ name, message }) || 'No message';
  // A query leaves out the positions in a list.
  const prefix = path.replace(/^exception/, 'error').replace(/\.\d+/g, '');
  const wording = isFields(error)
    ? { field: `${prefix}.message`, value: message }
    : { field: prefix, value: error };

  return (
    <>
      <h3>{relation}</h3>
      <p class="thrown">
        {typeof wording.value === 'string' && wording.value ? (
          <ValueLink place={place} of={{ field: wording.field, value: wording.value }}>
            {line}
          </ValueLink>
        ) : (
          line
        )}
      </p>
      <FieldList fields={rest} prefix={prefix} place={place} />
      {frames?.length ? <Frames frames={frames} /> : stack ? <pre>{asText(stack, 2)}</pre> : null}
      {related.map((link) => (
        <div class={link.path.endsWith('.cause') ? undefined : 'member'}>
          <ErrorChain {...link} stacks={stacks} place={place} />
        </div>
      ))}
    </>
  );
}

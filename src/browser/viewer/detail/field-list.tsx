/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { Fields } from '../../../shared/record/record.js';
import { asText } from '../parts/format.js';

/** Visible ASCII only, so that a link cannot be made to read as another. */
const WEB_ADDRESS = /^https?:\/\/[!-~]+$/;

export function FieldList({ title, fields }: { title?: string; fields: Fields }): VNode {
  const entries = Object.entries(fields).map(([name, value]) => [name, asText(value, 2)] as const);
  if (!entries.length) return <></>;
  return (
    <>
      {title && <h3>{title}</h3>}
      <dl>
        {entries.map(([name, text]) => (
          <>
            <dt>{name}</dt>
            <dd>
              {WEB_ADDRESS.test(text) ? (
                <a href={text} target="_blank" rel="noreferrer">
                  {text}
                </a>
              ) : (
                text
              )}
            </dd>
          </>
        ))}
      </dl>
    </>
  );
}

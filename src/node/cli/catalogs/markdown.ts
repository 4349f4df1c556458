import { neutralize } from '../../../shared/formats/pretty.js';
import type { Fields } from '../../../shared/record/record.js';
import type { PublishedType } from './load.js';

/** A page for support staff: a table of all types, then a section for each. */
export function toMarkdown(types: PublishedType[]): string {
  const rows = types.map(({ code, severity, name, message }) => [
    `[${code}](#${code.toLowerCase()})`,
    severity,
    escape(name),
    escape(message),
  ]);
  return `${['# Log catalog', table(['Code', 'Severity', 'Name', 'Message'], rows), ...types.flatMap(section)].join('\n\n')}\n`;
}

function section({ code, name, severity, message, description, tags, pii, schema }: PublishedType): string[] {
  const facts = {
    Name: name,
    Severity: severity,
    Message: message,
    Tags: tags?.join(', '),
    Masked: pii?.join(', '),
  };
  const fields = fieldRows(schema);
  return [
    `## ${code}`,
    escape(description),
    Object.entries(facts)
      .flatMap(([label, text]) => (text ? `- **${label}:** ${escape(text)}` : []))
      .join('\n'),
    fields.length ? table(['Field', 'Type', 'Required', 'Description'], fields) : '',
  ].filter(Boolean);
}

function fieldRows(schema: Fields = {}, prefix = ''): string[][] {
  const required: unknown[] = Array.isArray(schema.required) ? schema.required : [];
  return Object.entries(Object(schema.properties) as Fields).flatMap(([name, value]) => {
    const field = Object(value) as Fields;
    const path = prefix + name;
    return [
      [
        escape(path),
        escape(typeOf(field)),
        required.includes(name) ? 'yes' : 'no',
        escape(field.description),
      ],
      ...fieldRows(field, `${path}.`),
      ...fieldRows(Object(field.items), `${path}.*.`),
    ];
  });
}

function typeOf(schema: Fields): string {
  const values = 'const' in schema ? [schema.const] : schema.enum;
  const choices = schema.anyOf ?? schema.oneOf;
  if (Array.isArray(values)) return values.map((value) => JSON.stringify(value)).join(' or ');
  if (Array.isArray(choices)) return choices.map((choice) => typeOf(Object(choice))).join(' or ');
  if (schema.type === 'array') return `list of ${typeOf(Object(schema.items))}`;
  return [schema.type ?? 'any'].flat().join(' or ') + (schema.format ? ` (${schema.format})` : '');
}

const table = (head: string[], rows: string[][]): string =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

/** Text on one line that Markdown shows as it is: no markup, link, table cell, list or HTML. */
const escape = (text: unknown = ''): string =>
  neutralize(String(text).trim().replace(/\s+/g, ' '))
    .replace(/[\\`*_[\]|~#$]|^[-+=]|(?<=^\d+)[.)]/g, '\\$&')
    .replace(/&/g, '&amp;')
    .replace(/</g, '&lt;')
    .replace(/>/g, '&gt;');

// Checks a valid record against the catalog: its code, its severity and its data.
import addFormats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';
import type { StandardSchema } from '../../../shared/catalog/define.js';
import { isObject } from '../../../shared/guards/safe-access.js';
import type { Fields, LogRecord } from '../../../shared/record/record.js';
import { builtInTypes, type LoadedType } from './load.js';

export type CatalogCheck = (record: LogRecord) => Promise<string[]>;

interface Issue {
  path: string[];
  message: string;
  /** No branch of a union fits, so the cause may lie anywhere below. */
  isUnion?: boolean;
}

type CheckData = (data: unknown) => Issue[] | Promise<Issue[]>;

interface StandardIssue {
  message: string;
  path?: (PropertyKey | { key: PropertyKey })[];
  expected?: unknown;
}

/** What the logger writes for a value that it masked, cut or could not read. */
const PLACEHOLDER = /\[(Redacted|Circular|cut)]|\[(cut|Threw): /;
/** The logger writes these as text, lists or plain objects. */
const NOT_JSON = /^(date|bigint|map|set|url)$/i;

export function createCatalogCheck(types: LoadedType[]): CatalogCheck {
  const builtInCodes = new Set(builtInTypes().map(({ published }) => published.code));
  const byCode = new Map(
    types.map((type) => [type.published.code, { ...type.published, check: dataCheckFor(type) }]),
  );

  return async (record) => {
    const { code, severity, context } = record;
    // The severity of emlog's own records varies with what they report.
    if (code === undefined || builtInCodes.has(code)) return [];
    const type = byCode.get(code);
    if (!type) return [`${code} is not in the catalog`];

    const data = record[code] ?? {};
    const issues = (await type.check?.(data)) ?? [];
    const faults = issues
      .filter((issue) => !isDueToMaskingOrCutting(issue, issues, data))
      .map(({ path, message }) => `${[code, ...path].join('.')} ${message}`);
    // The logger saw the data before it was masked or cut.
    if (!faults.length && context?.invalidData)
      faults.push(`${code} failed its schema when it was logged, at ${context.invalidData}`);
    return severity === type.severity
      ? faults
      : [`${code} must have severity ${type.severity}, not ${severity}`, ...faults];
  };
}

function dataCheckFor({ source, published: { name, schema }, validator }: LoadedType): CheckData | undefined {
  if (!schema) return validator && standardCheck(validator);
  try {
    return jsonSchemaCheck(schema);
  } catch (thrown) {
    throw new Error(`${source}: ${name}.schema cannot be used: ${(thrown as Error).message}`, {
      cause: thrown,
    });
  }
}

function jsonSchemaCheck({ $schema, $id, ...schema }: Fields): CheckData {
  const ajv = new Ajv2020({
    allErrors: true,
    strict: false,
    logger: false,
    meta: false,
    validateSchema: false,
  });
  const validate = addFormats.default(ajv).compile(schema);
  return (data) =>
    (validate(data) ? [] : validate.errors!).map(({ instancePath, message, keyword, params }) => ({
      path: instancePath
        .split('/')
        .slice(1)
        .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~')),
      message: [message, params.additionalProperty ?? params.allowedValues?.join(', ')]
        .filter(Boolean)
        .join(': '),
      isUnion: keyword === 'anyOf' || keyword === 'oneOf',
    }));
}

const standardCheck =
  (schema: StandardSchema): CheckData =>
  async (data) => {
    const { issues = [] } = (await schema['~standard'].validate(data)) as { issues?: StandardIssue[] };
    return issues
      .filter(({ expected }) => !NOT_JSON.test(String(expected)))
      .map(({ path = [], message }) => ({
        path: path.map((step) => String(Object(step).key ?? step)),
        message: `is invalid: ${message}`,
      }));
  };

/** Whether masking or cutting explains an issue, so that the data as it was passed may have been right. */
function isDueToMaskingOrCutting({ path }: Issue, issues: Issue[], data: unknown): boolean {
  let value = data;
  for (let depth = 0; ; depth++) {
    const isHere = (issue: Issue): boolean => issue.path.join('/') === path.slice(0, depth).join('/');
    const isUnion = issues.some((issue) => issue.isUnion && isHere(issue));
    if ((isUnion || typeof value === 'string') && PLACEHOLDER.test(JSON.stringify(value))) return true;
    if (!isObject(value)) return false;
    if (depth === path.length || !Object.hasOwn(value, path[depth]!)) return wasCut(value);
    value = value[path[depth]!];
  }
}

const wasCut = (value: Fields): boolean =>
  Array.isArray(value) ? String(value.at(-1)).startsWith('[cut: ') : '[cut]' in value;

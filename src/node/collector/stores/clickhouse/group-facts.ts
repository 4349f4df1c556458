import type { Fact, GroupStore } from '../group-store.js';
import type { Connection } from './connection.js';
import { GROUP_FACT_COLUMNS, GROUP_FACTS } from './schema.js';
import { allOf, word } from './sql.js';

/** The column of versions is unsigned, and a fact's version may be a negated time. */
const VERSION_OFFSET = 1e15;
/** Keeps a query under ClickHouse's default limit of 256 KiB. */
export const SUBJECTS_PER_QUERY = 5000;

type Tables = Pick<Connection, 'query' | 'insert'>;

export function clickHouseFacts({ query, insert }: Tables): Pick<GroupStore, 'putFacts' | 'facts'> {
  const facts: GroupStore['facts'] = async ({ kinds, subjects, version }) => {
    if (subjects?.length === 0) return [];
    const some = subjects?.slice(0, SUBJECTS_PER_QUERY);
    const found = await query<Omit<Fact, 'version' | 'value'> & { highest: number; holding: string }>(
      `SELECT kind, subject, detail, max(version) AS highest, argMax(value, version) AS holding
       FROM ${GROUP_FACTS} WHERE ${allOf(`kind IN (${kinds.map(word)})`, some && `subject IN (${some.map(word)})`)}
       GROUP BY kind, subject, detail
       ${version === undefined ? '' : `HAVING highest = ${version + VERSION_OFFSET}`}`,
    );
    return [
      ...found.map(({ highest, holding, ...key }) => ({
        ...key,
        version: highest - VERSION_OFFSET,
        value: holding,
      })),
      ...(await facts({ kinds, version, subjects: subjects?.slice(SUBJECTS_PER_QUERY) ?? [] })),
    ];
  };

  return {
    facts,
    putFacts: (facts) =>
      insert(
        GROUP_FACTS,
        Object.keys(GROUP_FACT_COLUMNS),
        facts.map(({ kind, subject, detail, version, value }) => [
          kind,
          subject,
          detail,
          version + VERSION_OFFSET,
          value,
        ]),
      ),
  };
}

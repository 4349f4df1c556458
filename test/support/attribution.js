/** The records that name a button in their message, and do not have the id and the element of its press. */
export function misfiled(records) {
  const presses = records.filter(({ message }) => message === 'pressed');
  const idOf = new Map(presses.map(({ context, correlationId }) => [context.element, correlationId]));
  return outcomesIn(records)
    .filter(
      ({ name, correlationId, context }) => correlationId !== idOf.get(name) || context.element !== name,
    )
    .map(({ name, context }) => `${name} is under ${context.element}`);
}

/** What the buttons' work ended in, each with the `name` of its button. */
export const outcomesIn = (records) =>
  records
    .filter(({ message, severity }) => message !== 'pressed' && severity !== 'trace')
    .map((record) => ({ ...record, name: record.exception?.message ?? record.message }));

/** The time since a reading of `performance.now()`, to a tenth of a millisecond. */
export const millisecondsSince = (startedAt: number): number =>
  Math.round((performance.now() - startedAt) * 10) / 10;

/** A record's time in milliseconds since 1970. `Date` knows no leap second, so one ends the second before. */
export const epochMs = (time: string): number =>
  Date.parse(time[17] === '6' ? `${time.slice(0, 17)}59.999Z` : time);

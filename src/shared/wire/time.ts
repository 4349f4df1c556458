const SECONDS_AT = 'YYYY-MM-DDTHH:MM:'.length;

/** A record's time in milliseconds since 1970. `Date` cannot parse a leap second, so `:60` is read as `:59.999`. */
export const epochMs = (time: string): number =>
  Date.parse(time.startsWith('60', SECONDS_AT) ? `${time.slice(0, SECONDS_AT)}59.999Z` : time);

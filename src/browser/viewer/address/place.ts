// All that is on show is in the query string, so a link can be shared and the back button works.

/** The parameters of the viewer's address: the view, its filters, its page and the open record. */
export type Place = Record<string, string | undefined>;

/** The filters that match one field, and their labels. */
export const FIELD_FILTERS = {
  appName: 'App',
  appVersion: 'Version',
  code: 'Code',
  logger: 'Logger',
  userId: 'User',
  instanceId: 'Instance',
  sessionId: 'Session',
  correlationId: 'Correlation id',
  fingerprint: 'Error group',
};

const FILTERS = ['q', 'text', 'severity', 'from', 'to', ...Object.keys(FIELD_FILTERS)];

/** The `from` of a range that has no start. The collector is sent none. */
export const ALL_TIME = 'all';

/** The filters alone, as they go from one view to another. */
export const filtersIn = (place: Place): Place =>
  Object.fromEntries(Object.entries(place).filter(([name, value]) => value && FILTERS.includes(name)));

/** The filters as the collector takes them. */
export const searchOf = (place: Place): Place =>
  filtersIn({ ...place, from: place.from === ALL_TIME ? '' : place.from });

/** A link that asks for something, such as one user's records, finds it however old it is. */
function defaultStart(place: Place): string | undefined {
  if (place.view === 'timeline') return undefined;
  if (place.cursor || Object.keys(filtersIn(place)).length) return ALL_TIME;
  return place.group ? '30d' : '24h';
}

export function currentPlace(): Place {
  const place: Place = Object.fromEntries(new URLSearchParams(location.search));
  return { ...place, from: place.from || defaultStart(place) };
}

export const queryOf = (place: Place): string =>
  `?${new URLSearchParams(Object.entries(place).filter((entry): entry is [string, string] => !!entry[1]))}`;

/** The same view with other filters, from its first page. */
export const withFilters = (place: Place, changes: Place): Place => ({
  ...place,
  cursor: '',
  record: '',
  ...changes,
});

/** Goes on to a place in the present one's stead, so that the back button skips the present one. */
export function redirect(place: Place): void {
  history.replaceState(null, '', queryOf(place));
  go(place);
}

export function go(place: Place): void {
  if (queryOf(place) !== queryOf(currentPlace())) history.pushState(null, '', queryOf(place));
  dispatchEvent(new Event('popstate'));
}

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

const FILTERS = ['text', 'severity', 'from', 'to', ...Object.keys(FIELD_FILTERS)];

export const currentPlace = (): Place => Object.fromEntries(new URLSearchParams(location.search));

export const filterOf = (place: Place): Place =>
  Object.fromEntries(Object.entries(place).filter(([name, value]) => value && FILTERS.includes(name)));

export const queryOf = (place: Place): string =>
  `?${new URLSearchParams(Object.entries(place).filter((entry): entry is [string, string] => !!entry[1]))}`;

/** The same view with other filters, from its first page. */
export const withFilters = (place: Place, changes: Place): Place => ({
  ...place,
  cursor: '',
  record: '',
  ...changes,
});

export function go(place: Place): void {
  if (queryOf(place) !== queryOf(currentPlace())) history.pushState(null, '', queryOf(place));
  dispatchEvent(new Event('popstate'));
}

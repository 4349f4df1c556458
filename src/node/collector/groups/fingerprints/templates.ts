// Takes out of a text whatever another occurrence would change. Anyone may post a record, so no pattern here
// reads a character more than a few times.

/** Only the start of a text is read. */
export const TEXT_CHARACTERS = 400;
const LONGEST_MINIFIED_NAME = 3;

const HOST = /:\/\/[^\s/]+/g;
const QUERY = /\?[^\s=?]+=\S*/g;
const WORD = /[\w.+@-]+/g;
const EMAIL_OR_ASSET = /.@.|.\.(?:m?js|css)\b/;
const WORD_PART = /[\w-]+/g;
/** Where engines name a variable, which an app may quote: `e.map is not a function`, `access 'Xe' before`. */
const MINIFIED_VARIABLE =
  /(?<![\w$.])[\w$]{1,3}(?=\.[\w$]|[([]| is (?:not|undefined|null)|' before|' as it)/g;
/** Such as a decimal, or a list of ids. */
const RUN_OF_VALUES = /#(?:[.,: ]*#)+/g;

export const unminified = (name = ''): string => (name.length > LONGEST_MINIFIED_NAME ? name : '');

/** Any word with a digit in it, be it a number, an id or a date, becomes `#`. */
export const withoutIds = (text: string): string =>
  text.slice(0, TEXT_CHARACTERS).replace(WORD_PART, (part) => (/\d/.test(part) ? '#' : part));

/** The result is cut again, since the place where a long message was cut moves with the values in it. */
export const templateOf = (message = ''): string =>
  message
    .slice(0, TEXT_CHARACTERS)
    .replace(HOST, '://#')
    .replace(QUERY, '#')
    .replace(WORD, (word) => (EMAIL_OR_ASSET.test(word) ? '#' : withoutIds(word)))
    .replace(MINIFIED_VARIABLE, '#')
    .replace(RUN_OF_VALUES, '#')
    .slice(0, TEXT_CHARACTERS / 2);

const ORIGIN = /^[\w+.-]+:\/\/([^/?#]*)/;
const API_VERSION = /^v\d+$/;
/** A digit, an email address, or a token such as a nanoid that happens to have no digit. */
const ID = /[\d@]|^(?=.{16})(?:[a-f-]+$|(?:[^A-Z]*[A-Z]){6})/;

export const hostOf = (url: string): string | undefined => ORIGIN.exec(url.slice(0, TEXT_CHARACTERS))?.[1];

/** A URL's path with `:id` for each id in it. A hash that is a route, as in `#/loans/7`, is part of it. */
export function routeOf(url: string): string {
  const [beforeHash = '', hash = ''] = url.slice(0, TEXT_CHARACTERS).replace(ORIGIN, '').split('#');
  const withoutQuery = (part: string): string => part.split('?')[0]!;
  const path = withoutQuery(beforeHash) + (hash.startsWith('/') ? `#${withoutQuery(hash)}` : '');
  const segments = path.replace(/\/$/, '').split('/');
  return segments.map((each) => (ID.test(each) && !API_VERSION.test(each) ? ':id' : each)).join('/') || '/';
}

// The forms that the path of a script or a source takes, in a stack and in a map.
import { decodePath } from '../../../shared/record/decode-path.js';

/** What bundlers put before a source's own path. */
const SOURCE_PREFIX = /^(?:(?:webpack|turbopack):\/\/[^/]*\/|file:\/\/)?(?:\[project\]\/|\.{1,2}\/)*/;

/** A source's path as a person would write it. */
export const shownPath = (source: string): string => decodePath(source).replace(SOURCE_PREFIX, '');

/** With one slash at the start and between folders, on any system. A name compares the same encoded or not. */
export const comparable = (path: string): string => `/${decodePath(path)}`.replace(/[\\/]+/g, '/');

/** The comparable path of a URL or a file. */
export const pathOf = (location: string): string =>
  comparable(location.replace(/[?#].*/, '').replace(/^[\w+.-]+:\/\/[^/]*/, ''));

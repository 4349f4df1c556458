// `emlog/errors` for pages. It is built with the page's logger, so that the two share one encoder.
export * from '../../shared/entries/errors.js';

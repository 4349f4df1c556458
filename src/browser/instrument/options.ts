import { attempt } from '../../shared/guards/diagnostics.js';
import { checkFields, FLAG, FUNCTION, must } from '../../shared/guards/option-checks.js';

/** The options of `instrument`. Every part but `console` is on unless it is set to `false`. */
export interface InstrumentOptions {
  /** Reports uncaught errors. */
  errors?: boolean;
  /** Reports unhandled promise rejections. */
  rejections?: boolean;
  /** Reports images, scripts, stylesheets and media that fail to load, and sockets and workers that fail to open. */
  resources?: boolean;
  /** Reports Content Security Policy violations. */
  csp?: boolean;
  /** Patches `fetch`, to report its failures and add the correlation headers. */
  fetch?: boolean;
  /** Patches `XMLHttpRequest`, to report its failures and add the correlation headers. */
  xhr?: boolean;
  /** Reports calls of `console.error`. Off by default. */
  console?: boolean;
  /** Starts a new correlation id at each click, submit or key activation. */
  interactions?: boolean;
  /** Keeps an interaction's id across requests, timers and frames. With `false`, the latest interaction takes all. */
  attribution?: boolean;
  /** Patches `history`, to add route changes to the trail. */
  routes?: boolean;
  /** Holds back recent interactions, routes and requests, and writes them before the next error. */
  trail?: boolean;
  /**
   * Which requests carry `traceparent` and `X-Correlation-Id`. By default, those to the page's own origin.
   * A list adds origins such as `https://api.example.com`; a function decides for every URL.
   */
  propagate?: boolean | readonly string[] | ((url: URL) => boolean);
  /**
   * `false` sends `X-Correlation-Id` alone. A number from 0 to 1 is the share of interactions whose
   * `traceparent` is marked as sampled. The default, `true`, marks them all.
   */
  traceparent?: boolean | number;
  /** Return true for a 4xx answer to a write that is no failure, such as a wrong password. It then only joins the trail. */
  expectRefusal?: (request: { method: string; url: URL; status: number }) => boolean;
  /** Names the element of an interaction. Return nothing to keep the usual name. */
  nameElement?: (element: Element) => string | null | undefined;
}

const isOrigin = (text: string): unknown => attempt(() => new URL(text).href === `${new URL(text).origin}/`);

const PROPAGATE = /* @__PURE__ */ must(
  'true, false, a function, or origins like https://example.com',
  (value) => (Array.isArray(value) ? value.every(isOrigin) : /boolean|function/.test(typeof value)),
);

/** Not read at run time: the app's bundler writes the value in. */
declare const process: { env: { NODE_ENV?: string } };

/**
 * `switches` names the options that are true or false. As with `createLogger`, a production build checks only
 * what often differs between deployments, and the bundler drops the `try` with its `catch`.
 */
export function checkOptions(options: InstrumentOptions, switches: string[]): void {
  PROPAGATE(options?.propagate ?? true, 'propagate');
  let check: typeof checkEveryOption | undefined;
  try {
    if (process.env.NODE_ENV !== 'production') check = checkEveryOption;
  } catch {
    check = checkEveryOption;
  }
  check?.(options, switches);
}

function checkEveryOption(options: InstrumentOptions, switches: string[]): void {
  checkFields(options, {
    ...Object.fromEntries(switches.map((name) => [name, FLAG])),
    propagate: PROPAGATE,
    traceparent: must(
      'true, false, or a number from 0 to 1',
      (value) => typeof value === 'boolean' || (typeof value === 'number' && value >= 0 && value <= 1),
    ),
    expectRefusal: FUNCTION,
    nameElement: FUNCTION,
  });
}

// React Router sends the rejection of a streamed promise to the browser, masked, and tells no hook of it.
import { attempt } from '../../guards/diagnostics.js';
import { isObject } from '../../guards/safe-access.js';

type DataFunction = (args: { request: Request }) => unknown;
type Report = (error: unknown, args: { request: Request }) => void;

/** The part of `virtual:react-router/server-build` that is used. */
export interface ServerBuild {
  routes: Record<string, { module: object } | undefined>;
}

/** Holds a route's own module, so that after a hot reload it is wrapped anew rather than twice. */
const OWN_MODULE = Symbol.for('emlog.routeModule');
/** Streamed promises sit near the top of a result. Its rows, which may be many, are not searched. */
const MAX_DEPTH = 3;
const MAX_VALUES = 1000;

interface RouteModule {
  loader?: DataFunction;
  action?: DataFunction;
  [OWN_MODULE]?: RouteModule;
}

/** Wraps each loader and action of the build, to report the promises in its result that reject. */
export function watchStreamedData({ routes }: ServerBuild, report: Report): void {
  const watching = (original: DataFunction | undefined): DataFunction | undefined =>
    original &&
    (async (args) => {
      const result = await original(args);
      for (const promise of attempt(() => promisesIn(result)) ?? []) {
        promise.catch((error: unknown) => report(error, args));
      }
      return result;
    });

  for (const route of Object.values(routes)) {
    if (!route) continue;
    const own: RouteModule = (route.module as RouteModule)[OWN_MODULE] ?? route.module;
    route.module = { ...own, loader: watching(own.loader), action: watching(own.action), [OWN_MODULE]: own };
  }
}

/** Getters are not called, since the app has to behave as it does without us. */
function promisesIn(result: unknown): Promise<unknown>[] {
  const promises: Promise<unknown>[] = [];
  let level = [result];
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    level = level.filter(isObject).flatMap(ownValues).slice(0, MAX_VALUES);
    promises.push(...level.filter((value) => value instanceof Promise));
  }
  return promises;
}

function ownValues(object: object): unknown[] {
  if (ArrayBuffer.isView(object)) return [];
  if (Array.isArray(object)) return object.slice(0, MAX_VALUES) as unknown[];
  return Object.keys(object).map((key): unknown => Object.getOwnPropertyDescriptor(object, key)?.value);
}

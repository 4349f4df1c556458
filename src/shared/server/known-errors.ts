// One failure reaches several of a framework's hooks, often wrapped as the `cause` of another error.
import { attempt } from '../guards/diagnostics.js';
import { isObject, read, tagOf } from '../guards/safe-access.js';

const MAX_CAUSES = 10;
/** A scope may live as long as its socket does, so only the latest errors are remembered. */
const MAX_KNOWN_ERRORS = 100;
/** Next.js answers `redirect()` and `notFound()` by throwing an error whose digest ends in the status. */
const NEXT_DIGEST = /^NEXT_(?:REDIRECT|HTTP_ERROR_FALLBACK);(?:.*;)?(\d{3});?$/;

/** What was thrown, and the objects that caused it. */
export function withCauses(thrown: unknown): unknown[] {
  const chain = [thrown];
  let cause = isObject(thrown) ? read(thrown, 'cause') : undefined;
  while (isObject(cause) && chain.length <= MAX_CAUSES) {
    chain.push(cause);
    cause = read(cause, 'cause');
  }
  return chain;
}

/** True if the error is among the known ones, wraps one of them, or was wrapped by one. */
export const isKnownError = (known: readonly unknown[], thrown: unknown): boolean =>
  withCauses(thrown).some((each) => known.includes(each));

export function rememberError(known: unknown[], thrown: unknown): void {
  known.push(...withCauses(thrown));
  known.splice(0, known.length - MAX_KNOWN_ERRORS);
}

/** The status that a framework answers with when this is thrown on purpose. */
export function deliberateStatusOf(thrown: unknown): number | undefined {
  const status = attempt(() => {
    if (!isObject(thrown)) return undefined;
    return Number(tagOf(thrown) === 'Response' ? thrown.status : NEXT_DIGEST.exec(`${thrown.digest}`)?.[1]);
  });
  return status || undefined;
}

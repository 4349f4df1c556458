/** What SvelteKit gives `handleError`, on the server and in the browser. */
export interface CaughtError {
  error: unknown;
  /** SvelteKit 3 says what kind of error it is. Version 2 gives a status instead. */
  kind?: string;
  status?: number;
}

/** Every kind but `unknown` is the body of an answer, such as `error(404)` makes, with its status. */
export function statusOfCaught(caught: CaughtError): number | undefined {
  if (!caught.kind) return caught.status;
  return caught.kind === 'unknown' ? undefined : (caught.error as { status?: number }).status;
}

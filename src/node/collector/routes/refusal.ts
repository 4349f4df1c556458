/** A request that is turned away, with the status and the reason that the client is given. */
export class Refusal extends Error {
  constructor(
    readonly status: 400 | 401 | 403 | 404 | 405 | 408 | 413 | 415 | 429 | 500 | 501 | 503,
    reason: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(reason);
  }
}

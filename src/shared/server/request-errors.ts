// A request's errors: each is logged once, however many hooks see it.
import { isKnownError, rememberError, withCauses } from './known-errors.js';

/** Anything may be thrown, `undefined` too, so an error is handed around in a box. */
export interface Failure {
  error?: unknown;
}

/**
 * One failure is one record, so the first error waits for the status. With a 5xx the access record carries it.
 * Any other error is written as a record of its own.
 */
export class RequestErrors {
  /** Whether the request has written an error record, ours or the app's. */
  hasLogged = false;
  readonly #logged: unknown[] = [];
  readonly #write: (error: unknown) => void;
  #first: Failure | 'awaited' | 'written' = 'awaited';

  constructor(write: (error: unknown) => void) {
    this.#write = write;
  }

  readonly noteLogged = (thrown: unknown): void => {
    this.hasLogged = true;
    if (thrown !== undefined) rememberError(this.#logged, thrown);
  };

  readonly report = (error: unknown): void => {
    if (this.#isLogged(error)) return;
    if (this.#first === 'awaited') this.#first = { error };
    else if (!this.#isWaiting(error)) this.#writeOnce(error);
  };

  /** The access record will carry no error, so none waits for it from here on. */
  stopWaiting(): void {
    const first = this.#takeFirst();
    if (first) this.#writeOnce(first.error);
  }

  /** The error for the access record: the one that ended the request, or else the first that was reported. */
  takeFinal(ending: Failure): Failure | undefined {
    if (!('error' in ending) || this.#isWaiting(ending.error)) return this.#takeFirst();
    this.stopWaiting();
    return this.#isLogged(ending.error) ? undefined : ending;
  }

  #takeFirst(): Failure | undefined {
    const first = this.#first;
    this.#first = 'written';
    // The app's own hook may have logged it meanwhile.
    return typeof first === 'object' && !this.#isLogged(first.error) ? first : undefined;
  }

  #isLogged(error: unknown): boolean {
    return isKnownError(this.#logged, error);
  }

  #isWaiting(error: unknown): boolean {
    return typeof this.#first === 'object' && isKnownError(withCauses(this.#first.error), error);
  }

  #writeOnce(error: unknown): void {
    rememberError(this.#logged, error);
    this.#write(error);
  }
}

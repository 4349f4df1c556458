import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { Failure } from './api.js';

/** What `get` gives, read again after each such event on the window. */
export function useWindowValue<Value>(event: string, get: () => Value): Value {
  const [value, setValue] = useState(get);
  useLayoutEffect(() => {
    const update = (): void => setValue(get());
    addEventListener(event, update);
    return () => removeEventListener(event, update);
  }, []);
  return value;
}

export interface Loading<Value> {
  value?: Value;
  failure?: Failure;
  /** Loads it again, and keeps the value until then. */
  reload(): void;
}

/** Loads again whenever `key` changes. An answer for an earlier key is never shown. */
export function useLoad<Value>(key: string, load: (signal: AbortSignal) => Promise<Value>): Loading<Value> {
  const [round, setRound] = useState(0);
  const [result, setResult] = useState<{ key: string; value?: Value; failure?: Failure }>();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    load(signal).then(
      (value) => signal.aborted || setResult({ key, value }),
      (error: Error) =>
        signal.aborted ||
        setResult({ key, failure: error instanceof Failure ? error : new Failure(500, error.message) }),
    );
    return () => controller.abort();
  }, [key, round]);
  return { ...(result?.key === key && result), reload: () => setRound((round) => round + 1) };
}

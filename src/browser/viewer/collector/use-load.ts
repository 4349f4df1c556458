import { useEffect, useState } from 'preact/hooks';
import { toFailure, type Failure } from './api.js';

export interface Loading<Value> {
  value?: Value;
  failure?: Failure;
  /** The value for the last key, until this key has its own. */
  outdated?: Value;
  /** Loads it again, and keeps the value until then. */
  reload(): void;
}

/** Loads again whenever `key` changes, and aborts the load that this supersedes. */
export function useLoad<Value>(key: string, load: (signal: AbortSignal) => Promise<Value>): Loading<Value> {
  const [round, setRound] = useState(0);
  const [result, setResult] = useState<{ key: string; value?: Value; failure?: Failure }>();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    load(signal).then(
      (value) => signal.aborted || setResult({ key, value }),
      (error) => signal.aborted || setResult({ key, failure: toFailure(error) }),
    );
    return () => controller.abort();
  }, [key, round]);
  const reload = (): void => setRound((round) => round + 1);
  return result?.key === key ? { ...result, reload } : { outdated: result?.value, reload };
}

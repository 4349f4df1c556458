import { useEffect, useState } from 'preact/hooks';
import type { ReceivedRecord } from '../../../shared/wire/read-api.js';
import { read } from '../collector/api.js';
import { queryOf, type Place } from '../address/place.js';

export const KEPT_RECORDS = 500;
/** Shorter than the 30 s after which many proxies give up. */
const WAIT_SECONDS = '25';
/** Between answers, so that a busy stream can be read and a collector that is down is left in peace. */
const PAUSE_MS = 1000;

interface Tail {
  /** The latest received first. */
  records: ReceivedRecord[];
  isBroken?: boolean;
}

/** What has arrived since the tail began. After an outage it goes on from where it was. */
export function useLiveTail(filter: Place | undefined, onStart: () => void): Tail {
  const [tail, setTail] = useState<Tail>({ records: [] });

  async function follow(signal: AbortSignal): Promise<void> {
    let records: ReceivedRecord[] = [];
    let isConnected = false;
    for (let cursor = ''; !signal.aborted; await new Promise((resume) => setTimeout(resume, PAUSE_MS))) {
      const parameters: Place = { ...filter, cursor, limit: '1000', wait: isConnected ? WAIT_SECONDS : '' };
      const answer = await read('tail', parameters, signal).catch(() => undefined);
      if (signal.aborted) return;
      if (answer) {
        if (!cursor) onStart();
        cursor = answer.next;
        records = [...answer.records.reverse(), ...records].slice(0, KEPT_RECORDS);
      }
      isConnected = !!answer;
      setTail({ records, isBroken: !isConnected });
    }
  }

  useEffect(() => {
    const controller = new AbortController();
    setTail({ records: [] });
    if (filter) void follow(controller.signal);
    return () => controller.abort();
  }, [filter && queryOf(filter)]);
  return tail;
}

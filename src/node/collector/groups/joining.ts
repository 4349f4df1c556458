// A record keeps the fingerprint that it was stored with, but one fault may have several: one from an earlier
// version of emlog, one from before its source map came, and one from after. This links them into one group.
import type { GroupSearch, GroupStore, Sighting } from '../stores/group-store.js';
import { fingerprintOf } from './fingerprints/fingerprint.js';
import type { MappedOrigins } from './fingerprints/mapped-origins.js';
import type { Ledger } from './ledger.js';
import { readRecords, readSample, type ParsedRecord } from './samples.js';

/** The fingerprints that a record would get today, without a source map and with one. */
interface Reading {
  plain: string;
  mapped?: string;
  time: number;
  appVersion: string;
}

export interface Joining {
  /** Links fingerprints that have not been met before. */
  meet(ledger: Ledger, sightings: Sighting[]): Promise<void>;
  /** Reads the records of one stored fingerprint again, and links it to what they would get today. */
  review(ledger: Ledger, stored: string, filter?: Omit<GroupSearch, 'fingerprints'>): Promise<void>;
}

export function createJoining(store: GroupStore, origins: MappedOrigins): Joining {
  async function read({ record, time, fingerprint }: ParsedRecord): Promise<Reading> {
    const plain = fingerprintOf(record) ?? fingerprint!;
    // A map that cannot be read must not stop every group from being tracked.
    const origin = await origins.find(record).catch(() => undefined);
    const mapped = origin && fingerprintOf(record, origin);
    return { plain, mapped: mapped === plain ? undefined : mapped, time, appVersion: record.appVersion };
  }

  const review: Joining['review'] = async (ledger, stored, filter) => {
    const readings: Reading[] = [];
    for await (const record of readSample(store, { ...filter, fingerprints: [stored] }))
      readings.push(await read(record));
    await ledger.load([stored, ...readings.flatMap(fingerprintsOf)]);
    if (isOneFault(readings)) for (const reading of readings) join(ledger, stored, reading);
    else for (const reading of readings) backdate(ledger, reading);
  };

  return {
    review,
    async meet(ledger, sightings) {
      const keys = sightings.map(({ firstSeen, firstId }) => ({ time: firstSeen, id: firstId }));
      const firstOfEach = new Map<string, Reading>();
      for await (const record of readRecords(store, keys))
        firstOfEach.set(record.fingerprint!, await read(record));
      await ledger.load([...firstOfEach.values()].flatMap(fingerprintsOf));
      for (const [stored, reading] of firstOfEach) {
        if (stored === (reading.mapped ?? reading.plain)) join(ledger, stored, reading);
        else await review(ledger, stored);
      }
    },
  };
}

const fingerprintsOf = ({ plain, mapped }: Reading): string[] => (mapped ? [plain, mapped] : [plain]);

function isOneFault(readings: Reading[]): boolean {
  const mapped = new Set(readings.flatMap((reading) => reading.mapped ?? []));
  const plain = new Set(readings.map((reading) => reading.plain));
  return mapped.size <= 1 && (plain.size === 1 || readings.every((reading) => reading.mapped));
}

function join(ledger: Ledger, stored: string, reading: Reading): void {
  if (reading.mapped) ledger.put('mapped', reading.mapped, { version: 0, value: true });
  for (const other of fingerprintsOf(reading).reverse()) {
    // Without a map, different faults may look alike. What maps have told apart is never joined.
    if (ledger.ofGroup('mapped', stored) && ledger.ofGroup('mapped', other)) continue;
    // The group that was seen first keeps its name.
    const seniorityOf = (fingerprint: string): number =>
      ledger.ofGroup('first', fingerprint)?.version ?? -Infinity;
    if (seniorityOf(other) > seniorityOf(stored)) ledger.link(other, stored);
    else ledger.link(stored, other);
  }
}

/** A fingerprint that held several faults stays a group of its own. Each fault goes on in a new one, but is not new. */
function backdate(ledger: Ledger, reading: Reading): void {
  const { mapped, time, appVersion } = reading;
  if (mapped) ledger.put('mapped', mapped, { version: 0, value: true });
  for (const fingerprint of fingerprintsOf(reading))
    ledger.put('first', fingerprint, { version: -time, value: appVersion });
}

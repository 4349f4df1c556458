/** What has become of the records of one `createLogger` call, children included. */
export interface Stats {
  /** Handed to the transports. */
  logged: number;
  /** Acknowledged by the collector. */
  delivered: number;
  /** Waiting for the collector. */
  queued: number;
  /** Given up, by reason. */
  dropped: Record<string, number>;
}

/** Why a record was given up. These are the keys of `Stats.dropped`. */
export type DropReason =
  /** A getter, processor or transport logged it while handling a record that one of them had logged. */
  | 'recursion'
  /** It could not be turned into a line. */
  | 'unwritable'
  /** A transport threw or rejected. */
  | 'transport'
  /** The queue was full. */
  | 'overflow'
  /** It waited longer than `maxAgeMs`. */
  | 'expired'
  /** The collector found it invalid. */
  | 'rejected'
  /** The collector found it too large, even on its own. */
  | 'tooLarge'
  /** Its session is outside `sampleRate`. */
  | 'sampled'
  /** It repeated an error more than `maxRepeats` times, and became part of a count. */
  | 'folded'
  /** It was one of the logger's own reports, or a processor logged it while handling one. */
  | 'report'
  /** Consent was denied. */
  | 'consent'
  /** The logger had been closed. */
  | 'closed';

export function countDrop({ dropped }: Stats, reason: DropReason): void {
  dropped[reason] = (dropped[reason] ?? 0) + 1;
}

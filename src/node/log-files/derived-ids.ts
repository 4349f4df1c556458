// Ids for records that have none. The same file always gets the same ids, so a second import adds nothing.
import { createHash } from 'node:crypto';
import { encodeTime } from 'ulid';

const BASE_32 = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const RANDOM_CHARACTERS = 16;
const RECORDS_PER_GENERATION = 50_000;

/**
 * Makes the function that names the records of one file. An id comes from the record's text and from how
 * many equal records came before it, so equal lines all stay, and adding or mending other lines moves no id.
 * Only recent records are counted. If an equal record may have been forgotten, the position in the file is used.
 */
export function createIdDeriver(
  generationSize = RECORDS_PER_GENERATION,
): (json: string, time: number) => string {
  const newGeneration = () => ({ counts: new Map<string, number>(), latestTime: -Infinity });
  let older = newGeneration();
  let newer = newGeneration();
  let forgottenUpTo = -Infinity;
  let position = 0;

  function occurrenceOf(digest: string, time: number): string {
    position++;
    if (newer.counts.size === generationSize) {
      forgottenUpTo = Math.max(forgottenUpTo, older.latestTime);
      [older, newer] = [newer, newGeneration()];
    }
    if (time <= forgottenUpTo) return `at ${position}`;
    const count = (newer.counts.get(digest) ?? older.counts.get(digest) ?? 0) + 1;
    newer.counts.set(digest, count);
    newer.latestTime = Math.max(newer.latestTime, time);
    return `copy ${count}`;
  }

  return (json, time) => {
    const digest = sha256(json).toString('base64');
    const bytes = sha256(digest + occurrenceOf(digest, time)).subarray(0, RANDOM_CHARACTERS);
    return encodeTime(time > 0 ? time : 0) + Array.from(bytes, (byte) => BASE_32[byte & 31]).join('');
  };
}

const sha256 = (text: string): Buffer => createHash('sha256').update(text).digest();

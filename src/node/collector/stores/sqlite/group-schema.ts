// Errors are counted by hour and by day, and so are their users, so that a list of groups need not read them.
// Records are counted some time after they arrive, up to `READ_THROUGH`, and taken off as they are deleted.

export const DAY_MS = 86_400_000;
export const HOUR_MS = 3_600_000;
/** The lengths of time that errors are counted by, the longest first. */
export const SPANS_MS = [DAY_MS, HOUR_MS];

/** The `seq` of the last record that has been counted. */
export const READ_THROUGH = "(SELECT reached FROM backfills WHERE name = 'groups')";

/** The remainder of a time before 1970 is negative. */
const startOf = (time: string, spanMs: number): string =>
  `${time} - (${time} % ${spanMs} + ${spanMs}) % ${spanMs}`;

const repeatsOf = (id: string, lastSeq: string): string =>
  `(SELECT total(repeats) FROM records AS folded WHERE folded.repeatOf = ${id} AND folded.seq <= ${lastSeq})`;

/** `error` gives the fingerprint, time and appVersion of the record that `amount` was counted for. */
function uncount(error: string, amount: string): string {
  return SPANS_MS.map((spanMs) => {
    const isItsRow = `(spanMs, start, fingerprint, appVersion) =
      (SELECT ${spanMs}, ${startOf('time', spanMs)}, fingerprint, appVersion FROM (${error}))`;
    return `UPDATE errorCounts SET count = count - ${amount} WHERE ${isItsRow};
      DELETE FROM errorCounts WHERE ${isItsRow} AND count <= 0;`;
  }).join('\n');
}

const ADD_USER = `INSERT INTO errorUserDays VALUES (new.fingerprint, ${startOf('new.lastSeen', DAY_MS)}, 1)
  ON CONFLICT DO UPDATE SET users = users + 1;`;
const IS_USERS_DAY = `fingerprint = old.fingerprint AND start = ${startOf('old.lastSeen', DAY_MS)}`;
const REMOVE_USER = `UPDATE errorUserDays SET users = users - 1 WHERE ${IS_USERS_DAY};
  DELETE FROM errorUserDays WHERE ${IS_USERS_DAY} AND users = 0;`;

/** Part of a migration, so it is never changed once it is released. */
export const GROUP_TABLES = [
  `CREATE TABLE groupFacts (
    kind TEXT NOT NULL,
    subject TEXT NOT NULL,
    detail TEXT NOT NULL,
    version INTEGER NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (kind, subject, detail)
  ) WITHOUT ROWID`,
  `CREATE TABLE errorCounts (
    spanMs INTEGER NOT NULL,
    start INTEGER NOT NULL,
    fingerprint TEXT NOT NULL,
    appVersion TEXT NOT NULL,
    appName TEXT NOT NULL,
    count INTEGER NOT NULL,
    firstSeen INTEGER NOT NULL,
    lastSeen INTEGER NOT NULL,
    PRIMARY KEY (spanMs, start, fingerprint, appVersion)
  ) WITHOUT ROWID`,
  // A row goes with the last of its records, so erasing a user's records erases the user here too.
  `CREATE TABLE errorUsers (
    fingerprint TEXT NOT NULL,
    userId TEXT NOT NULL,
    count INTEGER NOT NULL,
    lastSeen INTEGER NOT NULL,
    PRIMARY KEY (fingerprint, userId)
  ) WITHOUT ROWID`,
  'CREATE INDEX errorUsersByTime ON errorUsers (fingerprint, lastSeen)',
  // How many users last met an error on each day.
  `CREATE TABLE errorUserDays (
    fingerprint TEXT NOT NULL,
    start INTEGER NOT NULL,
    users INTEGER NOT NULL,
    PRIMARY KEY (fingerprint, start)
  ) WITHOUT ROWID`,
  `CREATE TRIGGER countUser AFTER INSERT ON errorUsers BEGIN ${ADD_USER} END`,
  `CREATE TRIGGER moveUser AFTER UPDATE OF lastSeen ON errorUsers BEGIN ${ADD_USER} ${REMOVE_USER} END`,
  `CREATE TRIGGER uncountUser AFTER DELETE ON errorUsers BEGIN ${REMOVE_USER} END`,
  `CREATE TRIGGER uncountError AFTER DELETE ON records
   WHEN old.fingerprint IS NOT NULL AND old.seq <= ${READ_THROUGH} BEGIN
    ${uncount(
      'SELECT old.fingerprint AS fingerprint, old.time AS time, old.appVersion AS appVersion',
      `(1 + ${repeatsOf('old.id', READ_THROUGH)})`,
    )}
    UPDATE errorUsers SET count = count - 1 WHERE fingerprint = old.fingerprint AND userId = old.userId;
    DELETE FROM errorUsers WHERE fingerprint = old.fingerprint AND userId = old.userId AND count <= 0;
  END`,
  `CREATE TRIGGER uncountRepeats AFTER DELETE ON records
   WHEN old.repeatOf IS NOT NULL AND old.seq <= ${READ_THROUGH} BEGIN
    ${uncount(
      `SELECT fingerprint, time, appVersion FROM records WHERE id = old.repeatOf AND seq <= ${READ_THROUGH}`,
      'old.repeats',
    )}
  END`,
];

/** The new errors with all their repeats so far, and the new repeats of earlier errors. */
const NEWLY_COUNTED = `
  SELECT fingerprint, time, appName, appVersion, 1 + ${repeatsOf('records.id', 'through')} AS count
  FROM stretch CROSS JOIN records NOT INDEXED WHERE seq > after AND seq <= through AND fingerprint IS NOT NULL
  UNION ALL
  SELECT error.fingerprint, error.time, error.appName, error.appVersion, folded.repeats
  FROM stretch CROSS JOIN records AS folded NOT INDEXED CROSS JOIN records AS error ON error.id = folded.repeatOf
  WHERE folded.seq > after AND folded.seq <= through AND error.seq <= after AND error.fingerprint IS NOT NULL`;

const STRETCH = `stretch AS (SELECT ${READ_THROUGH} AS after, ? AS through)`;

const countsBy = (spanMs: number): string =>
  `SELECT ${spanMs}, ${startOf('time', spanMs)} AS start, fingerprint, appVersion, appName,
          sum(count), min(time), max(time)
   FROM counted GROUP BY start, fingerprint, appVersion`;

/**
 * Each takes the `seq` to count through, and all run in one transaction. They start from where the database
 * says that counting has got to, so two processes never count a record twice.
 */
export const COUNT_ERRORS = [
  `WITH ${STRETCH}, counted AS MATERIALIZED (${NEWLY_COUNTED})
   INSERT INTO errorCounts ${SPANS_MS.map(countsBy).join(' UNION ALL ')}
   ON CONFLICT DO UPDATE SET count = count + excluded.count,
     firstSeen = min(firstSeen, excluded.firstSeen), lastSeen = max(lastSeen, excluded.lastSeen)`,
  `WITH ${STRETCH}
   INSERT INTO errorUsers SELECT fingerprint, userId, count(*), max(time) FROM stretch CROSS JOIN records NOT INDEXED
   WHERE seq > after AND seq <= through AND fingerprint IS NOT NULL AND userId IS NOT NULL GROUP BY fingerprint, userId
   ON CONFLICT DO UPDATE SET count = count + excluded.count, lastSeen = max(lastSeen, excluded.lastSeen)`,
  "UPDATE backfills SET reached = max(reached, ?) WHERE name = 'groups'",
];

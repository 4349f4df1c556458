// The traffic of a busy web app, seeded: actions of a few records each, from many users at once.
import { encodeTime } from 'ulid';

const USERS = 20_000;
const ACTIONS_AT_ONCE = 200;
/** A billion a day. */
const RECORDS_PER_MS = 11.574;
const START = Date.parse('2025-03-01T00:00:00.000Z');
const BASE_32 = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const HEX = '0123456789abcdef';
const THINGS = ['loans', 'borrowers', 'documents', 'rates', 'payments', 'tasks', 'notes', 'reports'];
const VERBS = ['approve', 'load', 'save', 'submit', 'review', 'price', 'lock', 'export', 'sign'];
const FAULTS = ['Cannot read properties of undefined', 'Timed out waiting for', 'No permission to change'];

/** Gives a function that makes the next record. One seed always gives the same records. */
export function createTraffic(seed = 1, { start = START, recordsPerMs = RECORDS_PER_MS } = {}) {
  let state = seed;
  function below(limit) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  }
  const pick = (choices) => choices[below(choices.length)];
  function digits(alphabet, length) {
    let text = '';
    while (text.length < length) text += pick(alphabet);
    return text;
  }

  const users = Array.from({ length: USERS }, () => ({
    userId: `u-${digits(HEX, 12)}`,
    instanceId: `bank-${below(400)}`,
    sessionId: digits(HEX, 32),
  }));
  const newAction = () => ({
    ...pick(users),
    correlationId: digits(HEX, 32),
    path: `/${pick(THINGS)}/${below(10_000_000)}`,
    left: 1 + below(9),
  });
  const actions = Array.from({ length: ACTIONS_AT_ONCE }, newAction);

  const frame = () =>
    `\n    at ${pick(VERBS)} (https://app.example.com/assets/${pick(THINGS)}-Bx3k9aQz.js:1:${below(90_000)})`;

  function event({ path }) {
    const kind = below(100);
    const verb = pick(VERBS);
    if (kind < 50) {
      const data = {
        method: pick(['GET', 'GET', 'POST']),
        path: `/api${path}/${verb}`,
        status: pick([200, 200, 201, 304]),
      };
      const context = { host: `web-${below(40)}`, spanId: digits(HEX, 16), durationMs: `${below(900)}` };
      return { code: 'locpip010', message: 'Request finished', logger: 'http', data, context };
    }
    const context = { url: `https://app.example.com${path}` };
    const logger = `ui.${pick(THINGS)}`;
    const data = { action: verb, loanId: `${below(10_000_000)}`, amount: below(90_000_000) / 100 };
    if (kind < 97)
      return { code: `locpip02${below(10)}`, message: `User chose to ${verb}`, logger, data, context };
    const message = `${pick(FAULTS)} ${pick(THINGS)}`;
    const exception = {
      name: 'Error',
      message,
      stack: `Error: ${message}${Array.from({ length: 10 }, frame).join('')}`,
    };
    return { code: 'locpip001', message: `Could not ${verb}`, logger, data, context, exception };
  }

  let made = 0;
  return () => {
    const slot = below(ACTIONS_AT_ONCE);
    if (!actions[slot].left--) actions[slot] = newAction();
    const { userId, instanceId, sessionId, correlationId } = actions[slot];
    const { code, message, logger, data, context, exception } = event(actions[slot]);
    const time = start + Math.floor(made++ / recordsPerMs) - below(2000);
    return {
      emLog: '1.0',
      time: new Date(time).toISOString(),
      code,
      message,
      severity: exception ? 'error' : 'info',
      logger,
      team: 'LOC',
      appName: 'LOC.Pipeline',
      appVersion: '21.1.0',
      correlationId,
      instanceId,
      userId,
      [code]: data,
      context: { sessionId, ...context },
      exception,
      id: encodeTime(time, 10) + digits(BASE_32, 16),
    };
  };
}

/** The first `count` records, as NDJSON in pieces of `size` records. */
export function* batches(count, size) {
  const next = createTraffic();
  for (let made = 0; made < count; made += size)
    yield Array.from({ length: Math.min(size, count - made) }, () => `${JSON.stringify(next())}\n`).join('');
}

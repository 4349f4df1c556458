import { createLogger } from 'emlog';
import { instrument } from 'emlog/browser';
import { FAULTS } from './faults.js';

const log = createLogger({
  appName: 'Faulty',
  appVersion: import.meta.env.RELEASE,
  team: 'LOC',
  collector: { url: '/v1/emlog' },
});
instrument(log, { trail: false });

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** The user's id says which fault a record is of, and is no part of any fingerprint. */
async function causeEveryFault() {
  for (const [kind, fault] of FAULTS.entries()) {
    log.setUser(String(kind));
    const before = log.stats().logged;
    setTimeout(fault);
    while (log.stats().logged === before) await pause(5);
  }
  await log.flush();
}

void causeEveryFault();

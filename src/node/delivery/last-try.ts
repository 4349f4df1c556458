// When the process would end, what is still waiting gets one more try. One pair of listeners serves every logger.
import type { ServerDelivery } from '../../shared/delivery/server.js';
import { postAtExit } from './post-at-exit.js';

/** How long a process that has finished its work waits for each answer, and one that exits for them all. */
const LAST_TRY_MS = 2000;

/** Those with records that have had no last try. */
const awaitingLastTry = new Set<ServerDelivery>();
let keepAlive: NodeJS.Timeout | undefined;

export function planLastTry(delivery: ServerDelivery): void {
  if (!awaitingLastTry.size) process.on('beforeExit', tryOnceMore).on('exit', tryAtExit);
  awaitingLastTry.add(delivery);
}

/** Also lets the logger be collected, if the app has let go of it. */
export function cancelLastTry(delivery: ServerDelivery): void {
  const wasTheLast = awaitingLastTry.delete(delivery) && !awaitingLastTry.size;
  if (wasTheLast) process.off('beforeExit', tryOnceMore).off('exit', tryAtExit);
}

/** A last try goes on for as long as the collector keeps answering. */
export function extendLastTry(): void {
  keepAlive?.refresh();
}

function tryOnceMore(): void {
  const tries = [...awaitingLastTry].map((delivery) => {
    delivery.reportDrops();
    cancelLastTry(delivery);
    return delivery.sender.sendNow();
  });
  keepAlive = setTimeout(endLastTry, LAST_TRY_MS);
  void Promise.all(tries).then(endLastTry);
}

function endLastTry(): void {
  clearTimeout(keepAlive);
  keepAlive = undefined;
}

/** `process.exit()` and a crash skip `beforeExit`, and the record of a crash is the one that matters most. */
function tryAtExit(): void {
  const deliveries = [...awaitingLastTry].filter(({ sender }) => !sender.isHeldOff());
  for (const delivery of deliveries) delivery.reportDrops();
  postAtExit(deliveries, LAST_TRY_MS);
}

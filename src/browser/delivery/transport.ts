// The browser's transport to the collector: save first, send second, delete on acknowledgement.
import { createDelivery, type Delivery } from '../../shared/delivery/delivery.js';
import type { DeliveryHost } from '../../shared/delivery/host.js';
import { collectorSettings, type CollectorSettings } from '../../shared/delivery/options.js';
import type { Post } from '../../shared/delivery/request.js';
import { warnOnce } from '../../shared/guards/diagnostics.js';
import { countDrop } from '../../shared/record/stats.js';
import type { Consent, Transport } from '../../shared/record/transport.js';
import { forgetSession, page, pageScope, rememberSession } from '../page/page.js';
import { createBacklog } from './backlog.js';
import { createBeacon } from './beacon.js';
import { toBody } from './body.js';
import { markAsCollector, resolveCollectorUrl } from './collector-url.js';
import { createFolding } from './folding.js';

/** Records below `error` share a write for this long, which still has them stored within 100 ms. */
const SAVE_AFTER_MS = 40;
const PAGE_EVENTS = ['pagehide', 'pageshow', 'visibilitychange', 'online'];

/** Undefined if the browser has no collector to send to. */
export function collectorTransport(host: DeliveryHost): Transport | undefined {
  const settings = collectorSettings(host.options.collector);
  if (!settings.url) return;
  const collector = resolveCollectorUrl(settings.url);
  if (collector) return createTransport(host, settings, collector);
  warnOnce('collector.url must be absolute here');
}

function createTransport(host: DeliveryHost, settings: CollectorSettings, collector: URL): Transport {
  const { options, stats } = host;
  const address = collector.origin + collector.pathname;
  markAsCollector(address);

  const isSampledOut = parseInt(page().context.sessionId.slice(0, 8), 16) / 2 ** 32 >= settings.sampleRate;
  let state: Consent | 'closed';
  let saveTimer: number | undefined;
  let isUrgentSaveDue = false;
  /** From the start of an exit event until the next task, which may never come. */
  let isLeaving = false;

  const post: Post = (url, request) => {
    // This also gives storage that has failed another try with each request.
    backlog.save();
    return fetch(url, { ...request, body: toBody(request.body) });
  };
  const backlog = createBacklog(`emlog ${options.appName} ${address}`, (...batch) =>
    delivery.adopt(...batch),
  );
  const delivery: Delivery = createDelivery(host, settings, collector, post, {
    ...backlog,
    remove(entry) {
      backlog.remove(entry);
      // Not on the timer: with deletions put off, a loaded machine lost writes at exit.
      saveSoon(true);
    },
  });
  const { queue, sender } = delivery;
  const folding = createFolding(host, settings.maxRepeats);
  let beacon = createBeacon(queue, collector, settings);

  function save(): void {
    if (isLeaving && state === 'granted') {
      delivery.reportDrops();
      if (!sender.isHeldOff()) beacon();
    }
    clearTimeout(saveTimer);
    saveTimer = undefined;
    isUrgentSaveDue = false;
    backlog.save();
  }

  function saveSoon(isUrgent: boolean): void {
    if (!isUrgent) saveTimer ??= setTimeout(save, SAVE_AFTER_MS);
    else if (!isUrgentSaveDue) {
      isUrgentSaveDue = true;
      queueMicrotask(save);
    }
  }

  function onPageEvent({ type }: Event): void {
    if (state !== 'granted') return;
    if (type === 'pagehide' || (type === 'visibilitychange' && document.hidden)) {
      // The app's own handlers may log after this one.
      isLeaving = true;
      setTimeout(() => (isLeaving = false));
      folding.reportRepeats();
      if (type === 'pagehide') backlog.release();
      save();
    } else {
      // The page has stayed, so what its last beacon carried may need another.
      beacon = createBeacon(queue, collector, settings);
      backlog.resume();
      void sender.sendNow();
    }
  }

  function enter(next: Consent | 'closed'): void {
    if (state === 'closed' || state === next) return;
    // What was held back for an error must not outlast a denial either.
    if (state === 'denied') pageScope(options.appName).held?.splice(0);
    state = next;
    sender.setPaused(next !== 'granted');
    if (next === 'granted') {
      rememberSession();
      backlog.resume();
    } else backlog.close();
    if (next === 'denied') {
      folding.reportRepeats();
      queue.remove(queue.entries(), 'consent');
      forgetSession();
      backlog.erase();
    }
  }

  for (const type of PAGE_EVENTS) globalThis.addEventListener?.(type, onPageEvent, true);
  enter(options.consent ?? 'granted');

  return {
    write(line, severity) {
      if (state === 'denied') return countDrop(stats, 'consent');
      if (state === 'closed') return countDrop(stats, 'closed');
      const isError = severity === 'error';
      if (isError && folding.isRepeat(line)) return countDrop(stats, 'folded');
      if (!isError && severity !== 'warn' && isSampledOut) return countDrop(stats, 'sampled');
      delivery.add(line, severity);
      saveSoon(isError || isLeaving);
    },
    async flush() {
      folding.reportRepeats();
      if (state !== 'granted') return !stats.queued;
      void sender.sendNow();
      await backlog.loaded();
      return delivery.flush();
    },
    close() {
      backlog.release();
      save();
      enter('closed');
      for (const type of PAGE_EVENTS) globalThis.removeEventListener?.(type, onPageEvent, true);
    },
    setConsent: enter,
  };
}

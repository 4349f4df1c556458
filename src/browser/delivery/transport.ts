// The browser's transport to the collector: save first, send second, delete on acknowledgement.
import { createDelivery, type Delivery } from '../../shared/delivery/delivery.js';
import { createEndpoint } from '../../shared/delivery/endpoint.js';
import type { DeliveryHost } from '../../shared/delivery/host.js';
import { collectorSettings, type CollectorSettings } from '../../shared/delivery/options.js';
import { fetchOptions } from '../../shared/delivery/post.js';
import { warnOnce } from '../../shared/guards/diagnostics.js';
import { outsideZone } from '../../shared/guards/outside-zone.js';
import type { Severity } from '../../shared/record/record.js';
import { countDrop, type DropReason } from '../../shared/record/stats.js';
import type { Consent, Transport } from '../../shared/record/transport.js';
import { page, pageScope, rememberSession } from '../page/page.js';
import { forgetSession } from '../page/session.js';
import { createBacklog } from './backlog.js';
import { createBeacon } from './beacon.js';
import { toBody } from './body.js';
import { markAsCollector, resolveCollectorUrl } from './collector-url.js';
import { createFolding } from './folding.js';
import { watchPageLifecycle } from './page-lifecycle.js';
import { createSaveSchedule } from './save-schedule.js';

type State = Consent | 'closed';

/** Undefined if the browser has no collector to send to. */
export function collectorTransport(host: DeliveryHost): Transport | undefined {
  const settings = collectorSettings(host.options.collector);
  if (!settings.url) return;
  const collector = resolveCollectorUrl(settings.url);
  if (!collector) return void warnOnce('collector.url must be absolute here');

  const transport = outsideZone(() => createTransport(host, settings, collector));
  return {
    write: (line, severity) => outsideZone(() => transport.write(line, severity)),
    flush: () => outsideZone(transport.flush),
    close: () => outsideZone(transport.close),
    setConsent: (consent) => outsideZone(() => transport.setConsent(consent)),
  };
}

function createTransport(
  host: DeliveryHost,
  settings: CollectorSettings,
  collector: URL,
): Required<Transport> {
  const { options, stats } = host;
  const address = collector.origin + collector.pathname;
  const endpoint = createEndpoint(collector, settings);
  let state: State | undefined;

  const backlog = createBacklog(`emlog ${options.appName} ${address}`, (lines, key) =>
    delivery.adopt(lines, key),
  );
  const delivery: Delivery = createDelivery(host, settings, {
    endpoint,
    carry(request, signal) {
      // This also gives storage that has failed another try with each request.
      backlog.save();
      return fetch(request.url, { ...fetchOptions(request), body: toBody(request.body), signal });
    },
    mirror: {
      add: backlog.add,
      isReleased: backlog.isReleased,
      remove(entry) {
        backlog.remove(entry);
        // A loaded machine abandons a write at exit if deletions are still queued ahead of it.
        save.inThisTask();
      },
    },
  });
  const { queue, sender } = delivery;
  const folding = createFolding(host, settings.maxRepeats);
  const beacon = createBeacon(queue, endpoint, settings);

  const save = createSaveSchedule(() => {
    if (state === 'granted') rememberSession();
    if (lifecycle.isLeaving() && state === 'granted') {
      delivery.reportDrops();
      if (!sender.isHeldOff()) beacon.send();
    }
    backlog.save();
  });

  const lifecycle = watchPageLifecycle({
    onLeave(isUnloading) {
      if (state !== 'granted') return;
      folding.reportRepeats();
      if (isUnloading) backlog.release();
      save.now();
    },
    onReturn() {
      if (state !== 'granted') return;
      beacon.reset();
      backlog.resume();
      void sender.sendNow();
    },
  });

  function enter(next: State): void {
    if (state === 'closed' || state === next) return;
    // What was held back for an error must not outlast a denial either.
    if (state === 'denied') pageScope(options.appName).held?.splice(0);
    state = next;
    if (next === 'granted') {
      sender.resume();
      rememberSession();
      backlog.resume();
    } else {
      sender.pause();
      backlog.close();
    }
    if (next === 'denied') {
      folding.reportRepeats();
      queue.remove(queue.entries(), 'consent');
      forgetSession();
      backlog.erase();
    }
  }

  function reasonToDrop(line: string, severity: Severity): DropReason | undefined {
    if (state === 'denied') return 'consent';
    if (state === 'closed') return 'closed';
    if (severity === 'error') return folding.isRepeat(line) ? 'folded' : undefined;
    return severity === 'warn' || isSessionSampled(settings.sampleRate) ? undefined : 'sampled';
  }

  markAsCollector(address);
  enter(options.consent ?? 'granted');

  return {
    write(line, severity) {
      const dropReason = reasonToDrop(line, severity);
      if (dropReason) return countDrop(stats, dropReason);
      delivery.add(line, severity);
      if (severity === 'error' || lifecycle.isLeaving()) save.inThisTask();
      else save.shortly();
    },
    async flush() {
      folding.reportRepeats();
      if (state !== 'granted') return !stats.queued;
      void sender.sendNow();
      await backlog.loaded();
      return outsideZone(delivery.flush);
    },
    close() {
      backlog.release();
      save.now();
      enter('closed');
      lifecycle.stop();
    },
    setConsent: enter,
  };
}

/** The first 32 bits of the session's random id decide, so every page of a session decides alike. */
const isSessionSampled = (sampleRate: number): boolean =>
  sampleRate === 1 || parseInt(page().context.sessionId.slice(0, 8), 16) / 2 ** 32 < sampleRate;

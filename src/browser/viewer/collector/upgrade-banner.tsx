/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { UpgradeProgress } from '../../../shared/wire/read-api.js';
import { counted } from '../parts/format.js';
import { read } from './api.js';

const POLL_MS = 2000;

/** Shows how far the upgrade of an older database has come, until it is done. */
export function UpgradeBanner(): VNode | null {
  const [upgrade, setUpgrade] = useState<UpgradeProgress | null>(null);

  async function follow(signal: AbortSignal): Promise<void> {
    let latest: UpgradeProgress | null = null;
    do {
      // An upgrade goes on after a restart, so a failure keeps the last figure.
      const status = await read('status', {}, signal).catch(() => undefined);
      if (status) latest = status.upgrade;
      setUpgrade(latest);
      await new Promise((resume) => setTimeout(resume, POLL_MS));
    } while (latest && !signal.aborted);
  }

  useEffect(() => {
    const controller = new AbortController();
    void follow(controller.signal);
    return () => controller.abort();
  }, []);

  if (!upgrade) return null;
  return (
    <aside class="upgrade" aria-label="Upgrade">
      <progress value={upgrade.done} max={upgrade.total} aria-label="Records upgraded" />
      <p>
        <strong>Upgrading the database:</strong> {upgrade.done.toLocaleString()} of{' '}
        {counted(upgrade.total, 'record')}. Until that is done, searches find everything but may be slow.
      </p>
    </aside>
  );
}

/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { SEVERITIES } from '../../../shared/record/record.js';
import type { CountsResponse } from '../../../shared/wire/read-api.js';
import { counted, showDuration, showMoment } from './format.js';
import { go, withFilters, type Place } from '../address/place.js';

const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

/** The bars are one stop for Tab, and the arrows move among them. */
function moveFocus({ key, target, currentTarget }: KeyboardEvent): void {
  const bars = [...(currentTarget as HTMLElement).querySelectorAll<HTMLElement>('button:enabled')];
  bars[bars.indexOf(target as HTMLElement) + (STEPS[key] ?? 0)]?.focus();
}

export function Histogram({ counts, place }: { counts?: CountsResponse; place: Place }): VNode {
  if (!counts) return <div class="histogram card" />;
  const { stepMs } = counts;
  const bars = counts.buckets.map((bucket) => ({
    ...bucket,
    start: Date.parse(bucket.time),
    total: SEVERITIES.reduce((sum, severity) => sum + bucket[severity], 0),
  }));
  const sumOf = (key: 'total' | 'error'): number => bars.reduce((sum, bar) => sum + bar[key], 0);
  if (!sumOf('total')) return <></>;
  const highest = Math.max(...bars.map(({ total }) => total));
  const latest = bars.findLast(({ total }) => total);

  return (
    <div class="histogram card">
      <p>
        <strong>{counted(sumOf('total'), 'record')}</strong>
        <span class="muted">{counted(sumOf('error'), 'error')}</span>
        <span class="muted hint">{showDuration(stepMs)} a bar · click one to zoom</span>
      </p>
      <div class="bars" role="toolbar" aria-label="Records over time" onKeyDown={moveFocus}>
        {bars.map((bar) => (
          <button
            title={`${showMoment(bar.start)}: ${counted(bar.total, 'record')}, ${counted(bar.error, 'error')}`}
            disabled={!bar.total}
            tabIndex={bar === latest ? 0 : -1}
            onClick={() =>
              go(
                withFilters(place, {
                  from: bar.time,
                  to: new Date(bar.start + stepMs).toISOString(),
                  live: '',
                }),
              )
            }
          >
            {SEVERITIES.filter((severity) => bar[severity]).map((severity) => (
              <span class={severity} style={{ height: `${(100 * bar[severity]) / highest}%` }} />
            ))}
          </button>
        ))}
      </div>
      <p class="axis muted">
        <span>{showMoment(bars[0]!.start)}</span>
        <span>{showMoment(bars.at(-1)!.start + stepMs)}</span>
      </p>
    </div>
  );
}

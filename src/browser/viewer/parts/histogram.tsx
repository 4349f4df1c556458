/** @jsxImportSource preact */
import type { ComponentChildren, VNode } from 'preact';
import { SEVERITIES, type Severity } from '../../../shared/record/record.js';
import { go, withFilters, type Place } from '../address/place.js';
import { showAxisTime, showDuration, showMoment } from './format.js';

export interface Bar {
  start: number;
  total: number;
  parts: Partial<Record<Severity, number>>;
}

interface HistogramProps {
  bars: Bar[];
  stepMs: number;
  place: Place;
  describe: (bar: Bar) => string;
  /** A moment to point out, if it is in the range. */
  mark?: { time: number; label: string };
  /** The caption. */
  children: ComponentChildren;
}

const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };
const AXIS_PARTS = 4;
const MANY_BARS = 20;

/** The bars are one stop for Tab, and the arrows move among them. */
function moveFocus({ key, target, currentTarget }: KeyboardEvent): void {
  const bars = [...(currentTarget as HTMLElement).querySelectorAll<HTMLElement>('button:enabled')];
  bars[bars.indexOf(target as HTMLElement) + (STEPS[key] ?? 0)]?.focus();
}

export function Histogram({ bars, stepMs, place, describe, mark, children }: HistogramProps): VNode {
  const highest = Math.max(...bars.map(({ total }) => total));
  const latest = bars.findLast(({ total }) => total);
  const origin = bars[0]!.start;
  const spanMs = bars.length * stepMs;
  const markAt = mark ? (mark.time - origin) / spanMs : NaN;

  /** Where there are many bars, the nearest one's start is close enough, and is a round time. */
  function timeOfTick(part: number): number {
    const barsBefore = (part * bars.length) / AXIS_PARTS;
    return origin + stepMs * (bars.length < MANY_BARS ? barsBefore : Math.round(barsBefore));
  }

  function zoom({ start }: Bar): void {
    const [from, to] = [start, start + stepMs].map((time) => new Date(time).toISOString());
    go(withFilters(place, { from, to, live: '' }));
  }

  return (
    <div class="histogram card">
      <p>
        {children}
        <span class="muted hint">
          {showDuration(stepMs)} a bar · peak {highest.toLocaleString()} · click one to zoom
        </span>
      </p>
      <div class="bars" role="toolbar" aria-label="Records over time" onKeyDown={moveFocus}>
        {bars.map((bar) => (
          <button
            title={`${showMoment(bar.start)}: ${describe(bar)}`}
            disabled={!bar.total}
            tabIndex={bar === latest ? 0 : -1}
            onClick={() => zoom(bar)}
          >
            {SEVERITIES.filter((severity) => bar.parts[severity]).map((severity) => (
              <span class={severity} style={{ height: `${(100 * bar.parts[severity]!) / highest}%` }} />
            ))}
          </button>
        ))}
        {markAt >= 0 && markAt <= 1 && (
          <div class={markAt > 0.5 ? 'mark late' : 'mark'} style={{ left: `${100 * markAt}%` }}>
            <small>{mark!.label}</small>
          </div>
        )}
      </div>
      <p class="axis muted">
        {Array.from({ length: AXIS_PARTS + 1 }, (_, part) => (
          <span>{showAxisTime(timeOfTick(part), spanMs)}</span>
        ))}
      </p>
    </div>
  );
}

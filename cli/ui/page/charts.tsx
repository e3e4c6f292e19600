import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Stats, Step } from "../../questions/stats.ts";
import { count, duration, percent } from "../../render/quantities.ts";
import { Chart } from "./chart.tsx";
import { localTime } from "./text.ts";

const brief = new Intl.NumberFormat("en", { notation: "compact" }).format;
const roundDuration = (ms: number): string => duration(ms).replace(/\.0+ /, " ");
const PERCENTILES = ["p50", "p95", "p99"] as const;

/** Traffic, failures and latency over time. The figures above each are of the whole, or of the step under the pointer. */
export function Charts({ stats }: { stats: Stats }): VNode | null {
  const [pointed, onPoint] = useState<number>();
  const { timeline, steps = [], total, estimated } = stats;
  if (!timeline) return null;
  const { stepMs } = timeline;
  const times = steps.map((_, index) => Date.parse(timeline.start) + index * stepMs);
  const whole = { ...total, count: estimated.events, errors: steps.reduce((sum, step) => sum + step.errors, 0) };
  const shown: Step = steps[pointed!] ?? whole;
  const valuesOf = (name: keyof Step): (number | null)[] => steps.map((step) => step[name]);
  const shared = { times, stepMs, onPoint };
  const isSampled = estimated.events !== stats.events;

  return (
    <section class="charts" aria-label="Over time">
      <figure>
        <figcaption>
          <h2>Events</h2>
          <b title={isSampled ? `Estimated from ${count(stats.events)} sampled events` : undefined}>
            {isSampled && "≈ "}
            {count(shown.count)}
          </b>
          <span>{shown === whole ? `by ${roundDuration(stepMs)}` : localTime(times[pointed!])}</span>
        </figcaption>
        <Chart
          {...shared}
          label="Events"
          kind="bars"
          format={brief}
          series={[{ color: "--bar", values: valuesOf("count") }]}
        />
      </figure>
      <figure>
        <figcaption>
          <h2>Failures</h2>
          <b>{count(shown.errors)}</b>
          <span>{percent(shown.errors / shown.count || 0)}</span>
        </figcaption>
        <Chart
          {...shared}
          label="Failures"
          kind="bars"
          format={brief}
          series={[{ color: "--bad-bar", values: valuesOf("errors") }]}
        />
      </figure>
      <figure>
        <figcaption>
          <h2>Latency</h2>
          {PERCENTILES.map((name) => (
            <span key={name} class={`key ${name}`}>
              {name} <b>{duration(shown[name])}</b>
            </span>
          ))}
        </figcaption>
        <Chart
          {...shared}
          label="Latency"
          kind="lines"
          format={roundDuration}
          series={PERCENTILES.map((name) => ({ color: `--${name}`, values: valuesOf(name) }))}
        />
      </figure>
    </section>
  );
}

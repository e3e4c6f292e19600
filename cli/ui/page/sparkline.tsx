import type { VNode } from "preact";

/** Bars without axes. */
export function Sparkline({ values, label }: { values: (number | null)[]; label: string }): VNode {
  const most = Math.max(...values.map(Number)) || 1;
  const bars = values.map((value, index) => value ? `M${index + 0.5} 20v${-Math.max(20 * value / most, 1.5)}` : "");
  return (
    <svg
      class="sparkline"
      role="img"
      aria-label={label}
      viewBox={`0 0 ${values.length || 1} 20`}
      preserveAspectRatio="none"
    >
      <path d={bars.join("")} />
    </svg>
  );
}

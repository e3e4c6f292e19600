export const count = (value: number): string => Math.round(value).toLocaleString("en");

export const counted = (value: number, thing: string): string => `${count(value)} ${thing}${value === 1 ? "" : "s"}`;

export function percent(share: number): string {
  // Only all of them is 100%.
  if (share > 0.99 && share < 1) return `${Math.floor(share * 1000) / 10}%`;
  // And only none of them is 0%.
  if (share > 0 && share < 0.0001) return "<0.01%";
  return `${(share * 100).toFixed(share === 0 || share >= 0.1 ? 0 : share < 0.001 ? 2 : 1)}%`;
}

export function duration(ms: number | null | undefined): string {
  if (ms === null || ms === undefined) return "–";
  if (ms >= 120_000) return ms >= 7_200_000 ? `${(ms / 3_600_000).toFixed(1)} h` : `${(ms / 60_000).toFixed(1)} min`;
  return ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${Number(ms.toFixed(ms < 10 ? 2 : 0))} ms`;
}

/** A time to the second, in UTC. */
export function moment(timestamp: string | null | undefined): string {
  return timestamp ? `${timestamp.slice(0, 19).replace("T", " ")}Z` : "–";
}

export function shorten(text: string, most: number): string {
  const characters = Array.from(text.slice(0, 2 * most + 2));
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

import { measure, MEASURED, printTable, type Section } from "../section.ts";

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

/** What must stay flat or linear: memory, allocation below the threshold, and time by size. */
export default (async ({ isSmoke }) => {
  const onEach = async <Result>(name: string, count: number): Promise<Result[]> => {
    const results: Result[] = [];
    for (const runtime of MEASURED) results.push(await measure<Result>(runtime, "events/steady.ts", name, count));
    return results;
  };

  const events = isSmoke ? 1000 : 5_000_000;
  const memory = await onEach<number[][]>("memory", events);
  printTable(
    ["MB of live heap / resident, after", ...[1, 2, 3, 4, 5].map((fifth) => `${fifth * events / 5e6} M events`)],
    memory.map((
      readings,
      index,
    ) => [MEASURED[index], ...readings.map((reading) => reading.map(megabytes).join(" / "))]),
  );

  const silent = await onEach<number[]>("silent", 20_000);
  printTable(
    ["allocated a call (deno: bytes, bun: cells)", "below the threshold", "an empty call", "one small object"],
    silent.map((bytes, index) => [MEASURED[index], ...bytes.map((each) => each.toFixed(2))]),
  );

  const scaling = await onEach<[string, number][]>("scaling", isSmoke ? 1 : 20);
  printTable(
    ["time at ten times the size", ...MEASURED],
    scaling[0].map(([name], row) => [name, ...scaling.map((ratios) => `${ratios[row][1].toFixed(1)}×`)]),
  );
}) satisfies Section;

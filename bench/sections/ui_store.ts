import { wideCommand } from "../../scripts/cli.ts";
import { succeed } from "../../scripts/suite.ts";
import { startServer } from "../../test_support/serving.ts";
import { largeStore } from "../logs/large_store.ts";
import { CHARTS, FILLED_IN, FIRST_VIEW, PageTimer } from "../logs/page_timer.ts";
import { printTable, ratio, type Section, whole, withSpread } from "../section.ts";

/** The page of `wide serve`, beside `wide stats` on the same events as NDJSON. Each first view is a new server's. */
export default (async ({ isSmoke }) => {
  const [count, rounds] = isSmoke ? [2000, 1] : [10_000_000, 3];
  const { file, folder } = await largeStore(count);
  const timer = await PageTimer.open(isSmoke), stats: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const asked = performance.now();
    await succeed(["node", wideCommand(), "stats", file]);
    stats.push(performance.now() - asked);

    await using server = await startServer(folder);
    const start = performance.now();
    await timer.goTo(server.url);
    await timer.until(CHARTS, "the charts", start);
    await timer.until(FIRST_VIEW, "the first view: charts and incidents", start);
    await timer.until(FILLED_IN, "their starts and causes are filled in", start);
    await timer.timeFilters();
    await timer.goTo("about:blank");
  }
  await timer.close();
  printTable(
    [`The page of \`wide serve\`, ${whole(count)} events`, "ms", "÷ `wide stats`"],
    Object.entries({ "`wide stats` on the NDJSON": stats, ...timer.times })
      .map(([name, each]) => [name, withSpread(each), ratio(each, stats).toFixed(2)]),
  );
}) satisfies Section;

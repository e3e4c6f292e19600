import { join } from "node:path";
import { startUi } from "../../test_support/command.ts";
import { writeTraffic } from "../../test_support/traffic.ts";
import { CHARTS, FILLED_IN, FIRST_VIEW, PageTimer } from "../logs/page_timer.ts";
import { printTable, SCRATCH, type Section, whole, withSpread } from "../section.ts";

/** `wide ui` on a file: from the command's start or a key's press, until the page shows the answer. */
export default (async ({ isSmoke }) => {
  const [count, rounds] = isSmoke ? [1000, 1] : [1_000_000, 5];
  const file = join(SCRATCH, "ui.jsonl");
  writeTraffic(file, count);
  const timer = await PageTimer.open(isSmoke);
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    const ui = await startUi([file]);
    try {
      await timer.goTo(ui.url);
      await timer.until(CHARTS, "the charts", start);
      await timer.until(FIRST_VIEW, "all is stored, and the incidents are listed", start);
      await timer.until(FILLED_IN, "their starts and causes are filled in", start);
      await timer.timeFilters();
    } finally {
      await timer.goTo("about:blank");
      ui.program.child.kill();
      await ui.program.ended;
    }
  }
  await timer.close();
  printTable(
    [`\`wide ui\`, ${whole(count)} events`, "ms"],
    Object.entries(timer.times).map(([name, each]) => [name, withSpread(each)]),
  );
}) satisfies Section;

/**
 * The TypeScript driver (see PROTOCOL.md). It runs on Deno, Bun and Node.
 *
 * @module
 */
import { writeSync } from "node:fs";
import process from "node:process";
import { Scenario } from "./scenario.ts";

function print(value: unknown): void {
  const line = `${JSON.stringify(value)}\n`;
  // Through the descriptor that the events take, so that the order holds.
  for (let bytes = new TextEncoder().encode(line); bytes.length;) {
    try {
      bytes = bytes.subarray(writeSync(1, bytes));
    } catch (error) {
      if ((error as { code?: string }).code !== "EAGAIN") throw error;
    }
  }
}

// Not `readline`, which also breaks lines at U+2028.
async function* linesOf(input: AsyncIterable<string>): AsyncIterable<string> {
  let rest = "";
  for await (const chunk of input) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop()!;
    yield* lines.filter(Boolean);
  }
}

const report = (value: unknown): void => print({ report: value });
let scenario: Scenario | undefined;

for await (const line of linesOf(process.stdin.setEncoding("utf8"))) {
  const op = JSON.parse(line);
  if (op.op === "end") {
    scenario = undefined;
    print({ end: true });
  } else if (op.op === "init") {
    try {
      scenario = new Scenario(op, report);
    } catch {
      report("rejected");
    }
  } else scenario?.perform(op);
}

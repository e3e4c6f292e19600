import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { wideCommand } from "../../scripts/cli.ts";
import { ROOT } from "../../scripts/install.mjs";
import { projectFiles } from "../../scripts/runners.ts";
import { interleave, printTable, ratio, SCRATCH, type Section, whole, withSpread } from "../section.ts";

interface Source {
  name: string;
  text: string;
}

const linesIn = (text: string): number => text.split("\n").length - 1;

/** This project's own code, and the rules' examples, which bring Python, Java and something to find. */
function sources(): Source[] {
  const own = projectFiles(
    "core/*.ts",
    "cli/*.ts",
    "ports/*.go",
    "ports/*.php",
    "ports/*.cs",
    ":!*[tT]est*",
    ":!*/fixtures/*",
  )
    .map((name) => ({ name, text: readFileSync(join(ROOT, name), "utf8") }));
  const folder = join(ROOT, "cli/lint/fixtures");
  const examples = readdirSync(folder).flatMap((file) =>
    readFileSync(join(folder, file), "utf8").replace(/ ← .*/g, "").split(/^=== /m).slice(1)
      .map((part) => ({ name: part.split("\n")[0], text: part.slice(part.indexOf("\n") + 1) }))
  );
  // A stride that takes from every language all along, so that each size has the same mix.
  const all = [...own, ...examples];
  return all.map((source, index) => ({ source, place: index * 0.618_034 % 1 })).sort((a, b) => a.place - b.place)
    .map(({ source }) => source).toSpliced(0, 0, examples[0]);
}

function writeManyFiles(folder: string, lines: number): void {
  const all = sources();
  for (let index = 0, written = 0; written < lines; index++) {
    const { name, text } = all[index % all.length];
    writeFileSync(join(folder, `${index}${extname(name)}`), text);
    written += linesIn(text);
  }
}

/** Far more log calls and findings than real code has, where anything worse than linear would show. */
function writeOneFile(folder: string, lines: number): void {
  const handler = (index: number): string =>
    `app.post("/orders/${index}", async (req, res) => {
  const order = await parseOrder(req);
  logger.info(\`Order \${order.id} came in\`);
  try {
    await saveOrder(order);
  } catch (error) {}
  const total = order.items.reduce((sum, item) => sum + item.price, 0);
  res.json({ id: order.id, total });
});

`;
  const handlers = Array.from({ length: lines / 10 }, (_, index) => handler(index));
  writeFileSync(join(folder, "routes.ts"), `import { logger } from "pino";\n${handlers.join("")}`);
}

/** `wide lint --json` with its default rules, from start to exit, at three sizes. */
export default (async ({ isSmoke }) => {
  const sizes = isSmoke ? [500, 1000] : [25_000, 50_000, 100_000];
  const command = wideCommand();
  const rows: string[][] = [];
  for (const [shape, write] of Object.entries({ "many files": writeManyFiles, "one dense file": writeOneFile })) {
    const folders = sizes.map((lines) => {
      const folder = join(SCRATCH, `${shape} ${lines}`);
      mkdirSync(folder);
      write(folder, lines);
      return folder;
    });
    const counts: Record<string, string[]> = {};
    const samples = await interleave(folders, isSmoke ? 1 : 3, (cwd) => {
      const start = performance.now();
      const { stdout } = spawnSync("node", [command, "lint", "--json"], { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
      const elapsed = performance.now() - start;
      const { lines, findings, unparsed } = JSON.parse(stdout);
      assert.ok(
        lines >= 0.98 * sizes[folders.indexOf(cwd)] && findings.length && !unparsed.length,
        `${cwd} was not all checked`,
      );
      counts[cwd] = [lines, findings.length].map(whole);
      return Promise.resolve(elapsed);
    });
    for (const folder of folders) {
      rows.push([
        shape,
        ...counts[folder],
        withSpread(samples[folder]),
        ratio(samples[folder], samples[folders[0]]).toFixed(2),
      ]);
    }
  }
  printTable(["", "lines", "findings", "ms", "× the smallest"], rows);
}) satisfies Section;

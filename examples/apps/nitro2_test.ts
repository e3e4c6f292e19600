// Nitro 2 without Nuxt, and on a host that is no Node server, where requests and responses are imitations.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { after, test } from "node:test";
import { wide } from "@x/wide/nitro";
import { build, createNitro } from "nitropack";

const rootDir = join(import.meta.dirname, "nitro/.nitro/version-2");
after(() => rmSync(rootDir, { recursive: true }));

const FILES = {
  "routes/users/[id].ts": 'export default eventHandler(() => useLogger().set({ plan: "pro" }) ?? "ok");',
  "routes/stream.ts": 'export default eventHandler(() => new Response("streamed"));',
  "routes/problem.ts": 'export default eventHandler(() => { throw fail({ message: "Unpaid", status: 402 }); });',
};

const INVOKE = `const { handler } = await import("./.output/server/index.mjs");
  for (const path of ["/users/1", "/stream", "/problem"]) {
    const { statusCode, headers, body } = await handler({ path, httpMethod: "GET", headers: {} });
    console.log(JSON.stringify({ statusCode, id: headers["x-request-id"], body }));
  }`;

test("Nitro 2, built for AWS Lambda", async () => {
  mkdirSync(join(rootDir, "routes/users"), { recursive: true });
  for (const [name, text] of Object.entries(FILES)) {
    writeFileSync(join(rootDir, name), `import { createError as fail, useLogger } from "@x/wide";\n${text}`);
  }
  const modules = [wide({ logger: { service: "lambda" } })];
  const nitro = await createNitro({
    rootDir,
    preset: "aws-lambda",
    compatibilityDate: "2026-12-01",
    logLevel: 0,
    modules,
  });
  await build(nitro).finally(() => nitro.close());

  const output = execFileSync(process.execPath, ["--input-type=module", "-e", INVOKE], {
    cwd: rootDir,
    encoding: "utf8",
  });
  const lines = output.trim().split("\n").map((line) => JSON.parse(line));
  const [events, answers] = [lines.filter((line) => line.wide), lines.filter((line) => !line.wide)];
  assert.deepEqual(events.map(({ service, http, level }) => [service, http.route, http.status, level]), [
    ["lambda", "/users/:id", 200, "info"],
    ["lambda", "/stream", 200, "info"],
    ["lambda", "/problem", 402, "warn"],
  ]);
  assert.deepEqual(answers.map(({ id }) => id), events.map(({ request_id }) => request_id));
  assert.deepEqual([events[0].plan, answers[1].body, JSON.parse(answers[2].body).detail], [
    "pro",
    "streamed",
    "Unpaid",
  ]);
});

test("an option that cannot be written into a build is refused by its name", () => {
  assert.throws(() => wide({ exclude: "/health" }), /options\.exclude must be an array/);
  assert.throws(() => wide({ logger: { enrich: () => ({}) } }), /options\.logger\.enrich cannot be written/);
});

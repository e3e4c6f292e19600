import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { succeed } from "../scripts/suite.ts";
import { startUi, wideJson } from "../test_support/command.ts";
import { temporaryProjects } from "../test_support/programs.ts";

const project = temporaryProjects();
const FAILURE = {
  wide: 1,
  timestamp: "2026-01-01T00:00:00.000Z",
  level: "error",
  service: "shop",
  request_id: "r",
  http: { status: 500 },
};

test("installed from its tarball outside the checkout, it works", async (t) => {
  const cwd = project({
    "package.json": '{ "devDependencies": { "hono": "*" } }',
    ".wide/logs/2026-01-01.jsonl": `${JSON.stringify(FAILURE)}\n`,
    "pay.py": "try:\n    pay()\nexcept Exception:\n    pass\n",
  });
  // Not by `prepack`, which would rebuild the command under the other tests.
  const tarball =
    (await succeed(["npm", "pack", "--silent", "--ignore-scripts", "--pack-destination", cwd], { cwd: "cli" })).trim();
  await succeed(["npm", "install", "--prefer-offline", "--omit=dev", `./${tarball}`], { cwd });
  const file = join(cwd, "node_modules/.bin/wide");

  assert.match(await succeed([file, "errors"], { cwd }), /^1 × Answered 500 \[shop]/);

  await t.test("with the manual and the skills", async () => {
    assert.match(await succeed([file, "init", "--skills"], { cwd }), /@x\/wide\/hono/);
    assert.deepEqual(readdirSync(join(cwd, ".agents/skills")), readdirSync("cli/skills"));
  });

  await t.test("with the grammars", async () => {
    const { findings } = await wideJson(["lint"], { cwd, file });
    assert.deepEqual(findings.map(({ rule, file }) => [rule, file]), [["swallowed-error", "pay.py"]]);
  });

  await t.test("with the page", async (t) => {
    const { program, url } = await startUi([], { cwd, file });
    t.after(() => program.child.kill());
    const assets = [...(await (await fetch(url)).text()).matchAll(/(?:src|href)="(.+?)"/g)].map(([, path]) => path);
    assert.ok(assets.length >= 2);
    for (const path of assets) {
      assert.equal((await fetch(new URL(path, url))).status, 200, path);
    }
  });

  await t.test("with the MCP server", async (t) => {
    const client = new Client({ name: "test", version: "1" });
    t.after(() => client.close());
    await client.connect(new StdioClientTransport({ command: file, args: ["mcp"], cwd }));
    const { content } = await client.callTool({ name: "stats", arguments: {} });
    assert.equal(JSON.parse(content[0].text).events, 1);
  });
});

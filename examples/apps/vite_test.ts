import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { after, test } from "node:test";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import vue from "@vitejs/plugin-vue";
import { wide } from "@x/wide/vite";
import { build, createServer } from "vite";

// A project must find the packages, and must not be inside them.
const PROJECTS = join(import.meta.dirname, "dist");
mkdirSync(PROJECTS, { recursive: true });
after(() => rmSync(PROJECTS, { recursive: true }));

function project(files) {
  const root = mkdtempSync(join(PROJECTS, "vite-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(root, name), text);
  return { root, configFile: false, logLevel: "silent" };
}

/** Builds `main.ts` for a server, with minifying and a source map, and runs it. */
async function buildAndRun(files, options, ...plugins) {
  const config = project(files);
  await build({
    ...config,
    plugins: [...plugins, wide(options)],
    build: { ssr: "main.ts", sourcemap: true, minify: true },
  });
  const file = join(config.root, "dist/main.js");
  const lines = execFileSync(process.execPath, [file], { encoding: "utf8", env: { WIDE_LEVEL: "trace" } }).split("\n");
  return {
    code: readFileSync(file, "utf8"),
    map: new TraceMap(readFileSync(`${file}.map`, "utf8")),
    events: lines.filter(Boolean).map((line) => JSON.parse(line)),
  };
}

/** Where a text first stands, as source maps count. */
function positionOf(text, wanted) {
  assert.ok(text.includes(wanted), wanted);
  const lines = text.slice(0, text.indexOf(wanted)).split("\n");
  return { line: lines.length, column: lines.at(-1).length };
}

test("the logger is initialised before any module logs", async () => {
  const { events } = await buildAndRun({
    "main.ts": 'import "./early.ts"; import { log } from "@x/wide"; log.info("second");',
    "early.ts": '"use strict";\nimport { log } from "@x/wide"; log.info("first ticket-12");',
  }, { server: { service: "shop", redact: { patterns: [/ticket-\d+/] } } });
  assert.deepEqual(events.map(({ service, message }) => [service, message]), [["shop", "first [REDACTED]"], [
    "shop",
    "second",
  ]]);
});

test("a build loses the calls of the chosen levels, however they are reached", async () => {
  const { code, events } = await buildAndRun({
    "main.ts": `import { createLogger, log as say, useLogger, withLogger } from "@x/wide"
      import * as wide from "@x/wide"
      const early = () => cache.debug("GONE")
      const cache = say.child({ component: "cache" })
      say.debug("GONE", { nested: say.info("GONE") })
      wide.log.trace("GONE")
      if (early()) say.debug("GONE"); else say.child({}).debug("GONE")
      ;(say as typeof say)!.debug?.("GONE")
      withLogger("job", () => {
        const current = useLogger<{ n: number }>()
        current.debug("GONE"), useLogger().trace("GONE"), current.info("kept")
      })
      const manual = createLogger()
      manual.debug("GONE")`,
  }, { strip: ["trace", "debug"] });
  assert.doesNotMatch(code, /GONE/);
  assert.deepEqual(events[0].logs.map(({ message }) => message), ["kept"]);
});

test("what only has the name of wide's log is left alone", async () => {
  const { events } = await buildAndRun({
    "other.ts": "export const seen = []; export const other = { debug: (text) => seen.push(text) };",
    "main.ts": `import { log } from "@x/wide";
      import { other, seen } from "./other.ts";
      ((log) => log.debug("parameter"))(other);
      (({ a: [log = other] }) => log.debug("pattern"))({ a: [] });
      { const log = other; log.debug("block"); }
      for (const log of [other]) log.debug("loop");
      try { throw other; } catch (log) { log.debug("catch"); }
      (function () { { var log = other; } log.debug("var"); })();
      let changing = log; changing = other; changing.debug("let");
      ({ log: other }).log.debug("member");
      { const log = other; }
      log.debug("stripped");
      log.info("log.debug('text')", { seen });`,
  }, { strip: ["debug"] });
  assert.deepEqual(events.map(({ message, seen }) => [message, seen]), [
    ["log.debug('text')", ["parameter", "pattern", "block", "loop", "catch", "var", "let", "member"]],
  ]);
});

const SHOP = `import { log } from "@x/wide";

interface Cart {
  items: number;
}
log.debug("over", {
  several: "lines",
}); log.info("é😀"); log.warn({ items: 3 } satisfies Cart); console.assert(true, "same line");
log
  .child({ component: "cart" })
  .error(new RangeError("too many"));
`;

test("each event names its line in the source, whatever its arguments", async () => {
  const { events } = await buildAndRun({ "main.ts": SHOP }, {});
  assert.deepEqual(events.map(({ caller }) => caller), ["main.ts:6", "main.ts:8", "main.ts:8", "main.ts:9"]);
  assert.deepEqual([events[2].items, events[3].component, events[3].error.name], [3, "cart", "RangeError"]);
  const plain = await buildAndRun({ "main.ts": SHOP }, { sourceLocations: false });
  assert.deepEqual(plain.events.map(({ caller }) => caller), Array(4).fill(undefined));
});

test("positions in the bundle map back to the line and column of the source", async () => {
  const { code, map } = await buildAndRun({ "main.ts": SHOP }, { strip: ["debug"], server: { service: "shop" } });
  for (const text of ["items:", "console", "assert(", "RangeError"]) {
    const { source, line, column } = originalPositionFor(map, positionOf(code, text));
    const expected = positionOf(SHOP, text === "items:" ? "items: 3" : text);
    assert.deepEqual({ source, line, column }, { source: "../main.ts", ...expected }, text);
  }
  assert.equal(map.sourcesContent[map.sources.indexOf("../main.ts")], SHOP);
});

test("a Vue component's script is treated too", async () => {
  const { code, events } = await buildAndRun(
    {
      "main.ts":
        'import Cart from "./Cart.vue"; import { createSSRApp } from "vue"; import { renderToString } from "vue/server-renderer"; await renderToString(createSSRApp(Cart));',
      "Cart.vue": `<template><p>log.debug("text")</p></template>
      <!-- <script>not code</script> -->
      <script setup lang="ts" generic="T extends Array<string>">
      import { log } from "@x/wide";
      log.debug("GONE");
      log.info("set up");
      </script>`,
    },
    { strip: ["debug"], server: { service: "shop" } },
    vue(),
  );
  assert.doesNotMatch(code, /GONE/);
  assert.deepEqual(events.map(({ service, caller }) => [service, caller]), [["shop", "Cart.vue:6"]]);
});

test("a page gets the browser's options and none of the server's, even if it imports nothing of wide's", async () => {
  const config = project({ "index.html": "<!DOCTYPE html><html><head></head><body></body></html>" });
  const plugins = [wide({ server: { service: "SERVER ONLY" }, browser: { endpoint: "/my-logs" } })];
  const [{ code }] = (await build({ ...config, plugins })).output;
  assert.match(code, /\/my-logs/);
  assert.doesNotMatch(code, /SERVER ONLY/);
});

test("the development server strips nothing", async () => {
  const config = project({ "main.ts": 'import { log } from "@x/wide/browser";\nlog.debug("kept");' });
  const server = await createServer({
    ...config,
    plugins: [wide({ strip: ["debug"], browser: {} })],
    server: { middlewareMode: true, ws: false },
    optimizeDeps: { noDiscovery: true },
  });
  const { code } = await server.transformRequest("/main.ts").finally(() => server.close());
  assert.match(code, /virtual:wide\/init[^]*caller: "main.ts:2" }\)\.debug\("kept"\)/);
});

test("a wrong option is refused by its name", () => {
  assert.throws(() => wide({ strip: ["verbose"] }), /options\.strip\[0\] must be one of/);
  assert.throws(() => wide({ server: { drains: [() => {}] } }), /options\.server\.drains\[0\] cannot be written/);
});

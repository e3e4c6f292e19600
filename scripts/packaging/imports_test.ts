import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { circlesIn, importsOf, sourcesIn } from "./import_graph.ts";

const { peerDependencies, peerDependenciesMeta } = JSON.parse(readFileSync("package.json", "utf8"));
const { dependencies, devDependencies } = JSON.parse(readFileSync("cli/package.json", "utf8"));

/** The other peers are described by their shape. */
const IMPORTED_PEERS = ["@opentelemetry/api", "bowser", "hono", "magic-string"];

/** What each folder's source may import besides itself: folders, and packages. `node:` is the runtimes' own. */
const ALLOWED = {
  schema: ["typebox", "node:"],
  core: ["type schema", "node:"],
  deno: ["core"],
  bun: ["core"],
  integrations: ["core", "type schema", "node:", ...IMPORTED_PEERS],
  cli: ["core", "schema", "node:", ...Object.keys({ ...dependencies, ...devDependencies })],
};

for (const [folder, allowed] of Object.entries(ALLOWED)) {
  test(`${folder} imports only what lies below it`, () => {
    const all = sourcesIn(folder).flatMap((file) => importsOf(file).map((each) => ({ file, ...each })));
    const wrong = all.filter(({ isType, path }) => {
      const [owner] = /^node:|^(@[^/]+\/)?[^/]+/.exec(path);
      return owner !== folder && !allowed.includes(owner) && !(isType && allowed.includes(`type ${owner}`));
    });
    assert.ok(all.length > 0);
    assert.deepEqual(wrong.map(({ file, path }) => `${file}: ${path}`), []);
  });
}

/**
 * The parts of a folder, each of which may import only those before it. `*` is the other files at its top.
 * docs/architecture.md and cli/README.md say what they hold.
 */
const ORDERS = {
  core: "base host values errors trace event delivery pipeline runtime http calls drains extras mod.ts",
  cli:
    "* input config.ts render filter store parquet_store failures causes comparison questions checks catalog commands mcp ui " +
    "serve init lint verify program.ts main.ts",
};

for (const [folder, names] of Object.entries(ORDERS)) {
  test(`the parts of ${folder} import in one direction, types included`, () => {
    const order = names.split(" ");
    const rankOf = (path) => {
      const [, part, below] = path.split("/");
      return order.indexOf(below || order.includes(part) ? part : "*");
    };
    assert.deepEqual(sourcesIn(folder).filter((file) => rankOf(file) < 0), []);
    const upwards = sourcesIn(folder).flatMap((file) =>
      importsOf(file).filter(({ path }) => path.startsWith(`${folder}/`) && rankOf(path) > rankOf(file))
        .map(({ path }) => `${file}: ${path}`)
    );
    assert.deepEqual(upwards, []);
  });
}

test("no file is part of a circle of imports, types included", () => {
  const pair = (file) => [{ path: file === "a" ? "b" : "a" }];
  assert.deepEqual(circlesIn(["a", "b"], pair), [["a", "b", "a"]]);
  assert.deepEqual(circlesIn(["core", "integrations", "cli"].flatMap(sourcesIn)), []);
});

test("what the integrations import is a peer, and no peer is installed unasked", () => {
  assert.deepEqual(IMPORTED_PEERS.filter((name) => !peerDependencies[name]), []);
  assert.deepEqual(Object.keys(peerDependencies).filter((name) => !peerDependenciesMeta[name]?.optional), []);
});

test("the main import reaches no Node module, and none of the parts that are imports of their own", () => {
  const reached = new Set(["core/mod.ts"]);
  for (const file of reached) {
    for (const { isType, path } of file.startsWith("core/") ? importsOf(file) : []) if (!isType) reached.add(path);
  }
  const optional = /^core\/(extras|http|drains\/(?!stdout))|^(?!core\/)/;
  assert.ok(reached.has("core/values/redact/credentials.ts"));
  assert.deepEqual([...reached].filter((file) => optional.test(file)), []);
});

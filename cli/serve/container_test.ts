import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { otlpDrain } from "../../core/drains/otlp.ts";
import { withEnvironment } from "../../test_support/collector.ts";
import { deliver } from "../../test_support/delivering.ts";
import { temporaryFolders } from "../../test_support/programs.ts";
import { startServer } from "../../test_support/serving.ts";

const newFolder = temporaryFolders();
const [dockerfile, compose] = ["Dockerfile", "compose.yaml"].map((name) =>
  readFileSync(`examples/serve/${name}`, "utf8")
);
const after = (text, start) => new RegExp(`^ *${start} (.*)$`, "m").exec(text)[1];

test("the commands and the variables of the container example work, though here without a container", async () => {
  const env = { WIDE_TOKEN: "the-token-that-reads", WIDE_SEND_TOKEN: "the-token-that-sends" }, folder = newFolder();
  const onThisMachine = (word) => ({ "/data": folder, "0.0.0.0": "127.0.0.1" })[word] ?? word;
  const flags = [...JSON.parse(after(dockerfile, "ENTRYPOINT")).slice(2), ...JSON.parse(after(compose, "command:"))];
  await using server = await startServer(folder, flags.map(onThisMachine), { env });

  const [program, ...args] = JSON.parse(
    after(dockerfile, "HEALTHCHECK CMD").replace("http://127.0.0.1:4318", server.url),
  );
  assert.equal(spawnSync(program, args).status, 0);
  const drain = withEnvironment({
    OTEL_EXPORTER_OTLP_ENDPOINT: server.url,
    OTEL_EXPORTER_OTLP_HEADERS: after(compose, "OTEL_EXPORTER_OTLP_HEADERS:").replace(
      /\$\{(\w+)}/,
      (_, name) => env[name],
    ),
  }, otlpDrain);
  assert.equal((await deliver(drain, 3)).dropped, 0);
  assert.equal((await server.events()).length, 3);
  await server.stop();
  assert.equal(spawnSync(program, args).status, 1);
});

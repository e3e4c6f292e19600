import assert from "node:assert/strict";
import { test } from "node:test";
import { soak } from "./soak.ts";

for (const runtime of ["deno", "bun"]) {
  test(`a short soak on ${runtime} finds one right event for each request`, async () => {
    const { served, events, faults } = await soak(runtime, 2000);
    assert.deepEqual(faults, {});
    assert.ok(served >= 1980);
    assert.equal(events, served);
  });
}

test("a lost event, a doubled one, a stray field and a leak are each found", async () => {
  const { faults } = await soak("deno", 2000, true);
  assert.deepEqual(Object.keys(faults).sort(), ["extra", "fields", "memory", "missing"]);
  assert.match(faults.missing!.examples.join(), /^request 101 /);
  assert.match(faults.fields!.examples.join(), /"steps":\[304,303,303\]/);
});

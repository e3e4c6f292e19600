import assert from "node:assert/strict";
import { test } from "node:test";
import { Cluster as Cluster6, Redis as Redis6 } from "ioredis";
import { Cluster as Cluster5, Redis as Redis5 } from "ioredis-5";
import * as redis6 from "redis";
import * as redis5 from "redis-5";
import { watch } from "../../integrations/calls/redis.ts";
import { assertKeptApart, assertSameFailure, assertSteps, HOST, portOf, uniqueName, viaCallback } from "./observing.ts";

const address = { host: HOST, port: portOf("VALKEY") }, target = `${HOST}:${address.port}`;

for (const [version, Cluster] of [[5, Cluster5], [6, Cluster6]]) {
  test(`ioredis ${version}: a cluster's commands count once, under its first node, in the event that sent them`, async () => {
    const port = portOf("CLUSTER"), key = uniqueName();
    const [cluster, plain] = [watch, (it) => it].map((prepare) => prepare(new Cluster([{ host: HOST, port }])));
    try {
      const { cache, steps } = await assertSteps(async () => {
        await cluster.set(key, "ann");
        assert.deepEqual([await cluster.get(key), await cluster.get("absent")], ["ann", null]);
        assert.deepEqual(await cluster.pipeline().get(key).strlen(key).exec(), [[null, "ann"], [null, 3]]);
        assert.deepEqual(await cluster.multi().get(key).exec(), [[null, "ann"]]);
      }, ["1 × SET", "2 × GET", "1 × PIPELINE GET STRLEN", "1 × MULTI GET"]);
      assert.deepEqual([cache.hits, cache.misses, steps[0].target], [3, 1, `${HOST}:${port}`]);
      await assertSameFailure([cluster, plain], (each) => each.incr(key), "INCR");
      await assertKeptApart(
        (tag) => viaCallback((done) => cluster.get(tag, () => cluster.get(tag, done))),
        () => ["2 × GET"],
      );
    } finally {
      for (const each of [cluster, plain]) each.disconnect();
    }
  });
}

for (const [version, Redis] of [[5, Redis5], [6, Redis6]]) {
  for (const enableAutoPipelining of [false, true]) {
    const withClient = (name, use) =>
      test(`ioredis ${version}${enableAutoPipelining ? ", auto-pipelining" : ""}: ${name}`, async () => {
        const [redis, plain] = [0, 1].map(() => new Redis({ ...address, enableAutoPipelining, lazyConnect: true }));
        await use(watch(watch(redis)), plain, uniqueName()).finally(() =>
          [redis, plain].forEach((each) => each.disconnect())
        );
      });

    withClient("commands count once with their hits and misses, and the handshake does not", async (redis, _, key) => {
      redis.defineCommand("echoed", { numberOfKeys: 0, lua: "return ARGV[1]" });
      const { cache, steps } = await assertSteps(async () => {
        await redis.set(key, "ann");
        assert.deepEqual([await redis.get(key), await redis.getBuffer("absent"), await redis.call("get", key)], [
          "ann",
          null,
          "ann",
        ]);
        await redis.mget(key, "absent");
        await redis.hgetall("absent");
        assert.equal(await redis.echoed("bo"), "bo");
      }, ["1 × SET", "3 × GET", "1 × MGET", "1 × HGETALL", "1 × ECHOED"]);
      assert.deepEqual([cache.hits, cache.misses, steps[0].target], [3, 3, target]);
    });

    withClient("a pipeline and a transaction are one call each", async (redis, _, key) => {
      const { cache } = await assertSteps(async () => {
        assert.deepEqual(await redis.pipeline().set(key, "ann").get(key).exec(), [[null, "OK"], [null, "ann"]]);
        await viaCallback((done) => redis.multi().get(key).get("absent").exec(done));
        await redis.pipeline([["incr", key]]).exec();
      }, ["1 × PIPELINE GET SET", "1 × MULTI GET", "1 × PIPELINE INCR!"]);
      assert.deepEqual([cache.hits, cache.misses], [2, 1]);
    });

    withClient("a failure is the same error, and is blamed", async (redis, plain, key) => {
      await redis.set(key, "ann");
      await assertSameFailure([redis, plain], (each) => each.incr(key), "INCR");
      await assertSameFailure([redis, plain], (each) => viaCallback((done) => each.incr(key, done)), "INCR");
    });

    withClient("100 requests share the connection", (redis) =>
      assertKeptApart(async (tag) => {
        await redis.get(tag);
        await viaCallback((done) => redis.get(tag, () => redis.get(tag, done)));
      }, () => ["3 × GET"]));
  }
}

for (const [version, { createClient, createClientPool }] of [[5, redis5], [6, redis6]]) {
  test(`node-redis ${version}: commands, views, pipelines, transactions and failures`, async () => {
    const redis = watch(watch(createClient({ url: `redis://default:secret@${target}` }))),
      plain = createClient({ socket: address });
    const key = uniqueName();
    await Promise.all([redis.connect(), plain.connect()]);
    try {
      const { cache, steps } = await assertSteps(async () => {
        await redis.set(key, "ann");
        assert.deepEqual([await redis.get(key), await redis.withTypeMapping({}).get("absent")], ["ann", null]);
        await redis.sendCommand(["MGET", key, "absent"]);
        await redis.hGetAll("absent");
        assert.deepEqual(await redis.multi().get(key).get("absent").exec(), ["ann", null]);
        await redis.multi().set(key, "bo").get(key).execAsPipeline();
      }, ["1 × SET", "2 × GET", "1 × MGET", "1 × HGETALL", "1 × MULTI GET", "1 × PIPELINE GET SET"]);
      assert.deepEqual([cache.hits, cache.misses, steps[0].target], [4, 4, target]);
      await assertSameFailure([redis, plain], (each) => each.incr(key), "INCR");
      await assertKeptApart(async (tag) => (await redis.get(tag), await redis.get(tag)), () => ["2 × GET"]);
    } finally {
      redis.destroy();
      plain.destroy();
    }
  });

  test(`node-redis ${version}: 100 requests share a pool of one connection`, async () => {
    const pool = watch(watch(createClientPool({ socket: address }, { minimum: 1, maximum: 1 })));
    await pool.connect();
    await assertKeptApart(async (tag) => {
      await pool.get(tag);
      await pool.execute((client) => client.get(tag));
      await pool.multi().get(tag).exec();
    }, () => ["2 × GET", "1 × MULTI GET"]).finally(() => pool.destroy());
  });
}

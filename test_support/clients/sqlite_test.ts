import assert from "node:assert/strict";
import { test } from "node:test";
import { sql as drizzleSql } from "drizzle-orm";
import { Kysely, SqliteDialect } from "kysely";
import { watch } from "../../integrations/calls/sqlite.ts";
import { assertBlamed, assertKeptApart, assertSameFailure, assertSteps } from "./observing.ts";

const isBun = "Bun" in globalThis, isNode = !isBun && !("Deno" in globalThis);
const DRIVERS = {
  "node:sqlite": (await import("node:sqlite")).DatabaseSync,
  ...isBun && { "bun:sqlite": (await import("bun:sqlite")).Database },
  ...isNode && {
    "better-sqlite3": (await import("better-sqlite3")).default,
    "better-sqlite3 12": (await import("better-sqlite3-12")).default,
  },
};

for (const [driver, Database] of Object.entries(DRIVERS)) {
  const open = (prepare = (db) => watch(watch(db))) => {
    const db = prepare(new Database(":memory:"));
    db.exec("CREATE TABLE items (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO items VALUES (1, 'tea'), (2, 'cups')");
    return db;
  };

  test(`${driver}: each run of a statement is a call of the event that runs it`, async () => {
    const db = open(), plain = open((it) => it), byId = db.prepare("SELECT name FROM items WHERE id = ?");
    const { steps } = await assertSteps(() => {
      db.prepare("SELECT 'never run'");
      assert.deepEqual([byId.get(1).name, byId.all(2)[0].name], ["tea", "cups"]);
      assert.equal(db.prepare("UPDATE items SET name = 'pot' WHERE id = 1").run().changes, 1);
      db.exec("DELETE FROM items WHERE id IN (7, 8)");
    }, [
      "2 × SELECT name FROM items WHERE id = ?",
      "1 × UPDATE items SET name = ? WHERE id = ?",
      "1 × DELETE FROM items WHERE id IN (?)",
    ]);
    assert.equal(steps[0].target, ":memory:");
    assert.ok(db instanceof Database);
    assert.deepEqual([Object.keys(db), Object.keys(byId)], [
      Object.keys(plain),
      Object.keys(plain.prepare("SELECT ?")),
    ]);
    await assertKeptApart(async () => (await null, byId.get(1)), () => ["1 × SELECT name FROM items WHERE id = ?"]);
  });

  test(`${driver}: a loop over rows is one call, also when it is left early`, () => {
    const all = open().prepare("SELECT id FROM items");
    return assertSteps(() => {
      assert.deepEqual([...all.iterate()].map(({ id }) => id), [1, 2]);
      for (const _ of all.iterate()) break;
      assert.equal(all.all().length, 2);
    }, ["3 × SELECT id FROM items"]);
  });

  test(`${driver}: a failure to prepare or to run is the same error, and is blamed`, async () => {
    const both = [open(), open((it) => it)];
    await assertSameFailure(both, (db) => db.prepare("SELECT * FROM nowhere"), "SELECT * FROM nowhere");
    await assertSameFailure(
      both,
      (db) => db.prepare("INSERT INTO items VALUES (1, 'x')").run(),
      "INSERT INTO items VALUES (?)",
    );
  });

  if (driver === "node:sqlite") {
    if (!Database.prototype.createTagStore) continue;
    test(`${driver}: a tag store`, () => {
      const sql = open().createTagStore();
      return assertSteps(() => assert.equal(sql.get`SELECT name FROM items WHERE id = ${1}`.name, "tea"), [
        "1 × SELECT name FROM items WHERE id = ?",
      ]);
    });
    continue;
  }

  test(`${driver}: transactions, nested and in each mode`, async () => {
    const db = open(), insert = db.transaction((id) => db.prepare("INSERT INTO items (id) VALUES (?)").run(id).changes);
    await assertSteps(() => {
      assert.equal(insert.immediate(3), 1);
      db.transaction(() => assert.throws(() => insert(3), /UNIQUE/))();
      assert.throws(() => insert(3), /UNIQUE/);
    }, [
      "3 × BEGIN",
      "3 × INSERT INTO items (id) VALUES (?)!!",
      "2 × COMMIT",
      "1 × SAVEPOINT",
      "1 × ROLLBACK TO SAVEPOINT",
      "1 × ROLLBACK",
    ]);
    assert.equal(insert.deferred.database, db);
  });

  test(`${driver}: Drizzle, and ${isBun ? "cached queries" : "Kysely"}, on top`, async () => {
    const db = open();
    const orm = (await import(isBun ? "drizzle-orm/bun-sqlite" : "drizzle-orm/better-sqlite3")).drizzle(db);
    await assertSteps(() => orm.transaction((tx) => tx.values(drizzleSql`select ${"ann"}`)), [
      "1 × BEGIN",
      "1 × select ?",
      "1 × COMMIT",
    ]);
    await assertBlamed(
      () => orm.run(drizzleSql`insert into items (id) values (1)`),
      "insert into items (id) values (?)",
    );
    if (isBun) {
      return await assertSteps(
        () => [db.query("SELECT 1").get(), db.query("SELECT 1").values(), ...db.query("SELECT 1")],
        ["3 × SELECT ?"],
      );
    }
    const builder = new Kysely({ dialect: new SqliteDialect({ database: db }) });
    await assertKeptApart(
      (tag) => builder.selectFrom("items").select(`id as ${tag}`).execute(),
      (tag) => [`1 × select "id" as "${tag}" from "items"`],
    );
  });
}

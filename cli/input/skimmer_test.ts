import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { isObject } from "../../core/json.ts";
import { toRow } from "../store/narrow_rows.ts";
import { EventReader } from "./event_reader.ts";
import { placesWith } from "./field_names.ts";
import { parseObject } from "./json_scanner.ts";
import { neededForColumns } from "./mapper.ts";
import { Omissions } from "./omissions.ts";
import { createSkimmer } from "./skimmer.ts";

const WANTED = new Map([["a", "all"], ["b.c", "all"], ["d", new Map([["a", "all"]])]]);

/** The wanted part of a value. */
function wantedOf(value, wanted = WANTED) {
  if (wanted === "all" || !isObject(value)) return value;
  return Object.entries(value).flatMap(([name, inner]) =>
    wanted.has(name) ? [[name, wantedOf(inner, wanted.get(name))]] : []
  );
}

test("it leaves out what is not wanted, once it has seen such a line", () => {
  const skim = createSkimmer(WANTED);
  skim('{"x":"more than half of the line","a":"","d":{"a":1,"y":2}}');
  assert.deepEqual(skim('{"z":[{"a":0}],"w":"\\"","a":"\\u00e9\\n","d":{"a":-1.5e3}}'), { a: "é\n", d: { a: -1500 } });
});

test("it agrees with JSON.parse on every line that differs from a known one by a few characters", () => {
  const line =
    '{"x":{"y":[1,"\\n",{}],"z":null},"a":"é\\"","bxc":-0.5e+1,"b.c":10,"d":{"x":[[]],"a":[true]},"y":"more than half of the line"}';
  const skim = createSkimmer(WANTED);
  const pieces = ["", ...'{}[]",:\\ .-e01aux\t\0', '"a":1,', '"\\u0061":1,', '"x":1,', "null"];
  const edits = [...line].flatMap((_, at) => pieces.flatMap((piece) => [0, 1].map((cut) => ({ at, piece, cut }))));
  const edited = (text, { at, piece, cut }) => text.slice(0, at) + piece + text.slice(at + cut);
  const agrees = (text) => assert.deepEqual(wantedOf(skim(text)), wantedOf(parseObject(text)), text);

  agrees(line);
  assert.equal(skim(line).x, undefined);
  for (const edit of edits) agrees(edited(line, edit));
  const some = fc.array(fc.nat(edits.length - 1).map((index) => edits[index]), { minLength: 2, maxLength: 3 });
  fc.assert(fc.property(some, (chosen) => agrees(chosen.reduce(edited, line))), { seed: 1, numRuns: 20_000 });
});

test("a skimmed record gives the row that the whole record gives", () => {
  const places = placesWith({ status: "own.deep.code" });
  const mapped = Object.values(places).flat().map(({ parents, name }) => [...parents, name]);
  const others = "wide outcome operation sample_weight pid name log stream request user logs timings".split(" ");
  const path = fc.constantFrom(...mapped, ...others.map((name) => [name]));
  const value = fc.constantFrom(1, 30, 404, 1e12, "GET", "/a", "WARN", "ok", "stdout", "GET /b HTTP/1.1", "2s", null);
  const starts = [{}, { level: 30 }, { stream: "stdout" }, { name: "api", level: 30 }, { log: "a\n" }, {
    pid: 1,
    level: 30,
  }];
  const native = { wide: 1, timestamp: "2026-01-01T00:00:00.000Z", level: "info", service: "s", request_id: "r" };

  function rowsOf(text, parse) {
    const rows = [];
    const onEvent = (event) => rows.push(toRow(event));
    new EventReader("app.log", { places, omissions: new Omissions(), parse, onEvent }).push(Buffer.from(text));
    return rows;
  }

  const members = fc.array(fc.tuple(path, value), { maxLength: 8, size: "max" });
  fc.assert(
    fc.property(fc.constantFrom(...starts, native), members, (start, chosen) => {
      const record = { unwanted: "x".repeat(500), ...start };
      for (const [steps, each] of chosen) {
        const parent = steps.slice(0, -1).reduce(
          (outer, step) => outer[step] = { other: 1, ...Object(outer[step]) },
          record,
        );
        parent[steps.at(-1)] = each;
      }
      const text = `${JSON.stringify(record)}\n`.repeat(2);
      assert.deepEqual(rowsOf(text, createSkimmer(neededForColumns(places))), rowsOf(text), text);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

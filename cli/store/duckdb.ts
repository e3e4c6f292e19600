import { availableParallelism, totalmem } from "node:os";
import { join } from "node:path";
import {
  type DuckDBConnection,
  type DuckDBDataChunk,
  type DuckDBDoubleVector,
  DuckDBInstance,
  type DuckDBResult,
  DuckDBTypeId,
  JsonDuckDBValueConverter,
  ResultReturnType,
} from "@duckdb/node-api";
import { parseExactly } from "../input/exact_json.ts";
import type { Scratch } from "../scratch.ts";
import type { Batch, BatchReader } from "./store.ts";

/** Opens a database in memory, which spills to `scratch` past its limit and ends with its one connection. */
export async function openDuckDb(scratch: Pick<Scratch, "path">, memoryMb: number): Promise<DuckDBConnection> {
  const instance = await DuckDBInstance.create(":memory:", {
    memory_limit: `${memoryMb}MB`,
    // Each thread needs buffers for the longest line.
    threads: `${Math.min(availableParallelism(), 4)}`,
    temp_directory: join(scratch.path, "spill"),
    preserve_insertion_order: "false",
    // It copies the parsing of a line into each condition that looks at the line.
    disabled_optimizers: "filter_pushdown",
    autoinstall_known_extensions: "false",
  });
  const connection = await instance.connect();
  instance.closeSync();
  return connection;
}

/** Allows as much as DuckDB does by default. `RESET` would leave the limit that is in force. */
export async function liftMemoryLimit(connection: DuckDBConnection): Promise<void> {
  await connection.run(`SET memory_limit = '${Math.round(0.8 * totalmem() / 1e6)}MB'`);
}

/** As JSON, but with times as events have them, and every integer and decimal that a number can hold as one. */
export const toJson: typeof JsonDuckDBValueConverter = (value, type, converter) => {
  if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) return Number(value);
  const json = JsonDuckDBValueConverter(value, type, converter);
  if (json !== null && type.typeId === DuckDBTypeId.DECIMAL) return Number(json);
  if (typeof json === "string" && type.typeId === DuckDBTypeId.TIMESTAMP) {
    return new Date(`${json.replace(" ", "T")}Z`).toJSON() ?? json;
  }
  return typeof json === "string" && type.alias === "JSON" ? parseExactly(json) : json;
};

export async function* rowsOf(result: DuckDBResult): AsyncIterable<unknown[]> {
  // Not the converting readers of `result`: they go by a chunk's types, which do not tell JSON from text.
  const types = result.columnTypes();
  for await (const rows of result.yieldRows()) {
    yield* rows.map((row) => row.map((value, column) => toJson(value, types[column], toJson)));
  }
}

function batchOf(chunk: DuckDBDataChunk): Batch {
  return {
    length: chunk.rowCount,
    numbers: (column) => (chunk.getColumnVector(column) as DuckDBDoubleVector)["items"],
    texts(column) {
      let vector;
      return (row) => (vector ??= chunk.getColumnVector(column)).getItem(row) as string | null;
    },
  };
}

/** DuckDB works only while it is asked for a chunk, so the next is asked for before this one is read. */
async function* batchesOf(result: DuckDBResult): AsyncIterable<Batch> {
  let next = result.fetchChunk();
  try {
    for (let chunk = await next; chunk?.rowCount; chunk = await next) {
      next = result.fetchChunk();
      yield batchOf(chunk);
    }
  } finally {
    // A reader that stops early must not leave the connection busy.
    await next;
  }
}

/** Runs a query, and has its answer read while it is made. */
export async function scanWith<Result>(
  connection: DuckDBConnection,
  text: string,
  parameters: Record<string, string>,
  read: BatchReader<Result>,
): Promise<Result> {
  const stream = await connection.stream(text, parameters);
  const result = await read(batchesOf(stream));
  if (stream.returnType !== ResultReturnType.INVALID) return result;
  // A stream that fails just ends. Only a query that is run whole says why.
  await connection.run(`CREATE OR REPLACE TEMP TABLE scanned AS ${text}`, parameters);
  throw new Error("the logs changed while they were read");
}

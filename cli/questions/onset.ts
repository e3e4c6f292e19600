/**
 * When some failures really began, which may be long before the time that was asked about.
 *
 * @module
 */
import { evidenceNeeded, evidenceOfRise } from "../causes/evidence.ts";
import { FAILED, filterSql } from "../filter/sql.ts";
import { allOf, between, type Filter, splitTime } from "../filter/tree.ts";
import type { Answerer, Row } from "../store/store.ts";

/** In milliseconds since 1970. */
export interface Onset {
  /** When they rose above what was usual, or else the first that there is. */
  began: number | null;
  /** Whether they have been about as common as now for as long as was looked back. */
  isSteady: boolean;
  /** When they fell back, if a few have gone on since. */
  eased: number | null;
}

const LOOKED_BACK_MS = 30 * 86_400_000;
/** The first look has bins that grow with their age, each by 8%. The second divides a bin's surroundings evenly. */
const [BINS_PER_E, FINE_BINS] = [12, 100];
const NEEDED = evidenceNeeded(200 ** 2 / 2, 0.01);
/** A later rise counts as an incident of its own from this many times the rate. */
const STEEP = 5;
const LEAST_STEADY = 10;

/** Sums over stretches of bins, and how sure it is that one stretch is worse than another. */
class Bins {
  readonly rows: Row[];
  readonly #chosen = [0];
  readonly #rest = [0];
  readonly #worth: number[];

  constructor(rows: Row[]) {
    this.rows = rows;
    let [records, chosenRecords] = [0, 0];
    for (const row of rows) {
      this.#chosen.push(this.#chosen.at(-1)! + row.chosen);
      this.#rest.push(this.#rest.at(-1)! + row.total - row.chosen);
      [records, chosenRecords] = [records + row.records, chosenRecords + row.chosen_records];
    }
    this.#worth = [(records - chosenRecords) / this.#rest.at(-1)!, chosenRecords / this.#chosen.at(-1)!];
  }

  rate(from: number, to: number): number {
    const chosen = this.#chosen[to] - this.#chosen[from];
    return chosen / (chosen + this.#rest[to] - this.#rest[from]);
  }

  /** The evidence that the bins from one up to another are worse than the others from `first` up to `last`. */
  rise(from: number, to: number, first = 0, last = this.rows.length): number {
    const [[chosen, allChosen], [rest, allRest]] = [this.#chosen, this.#rest]
      .map((sums) => [sums[to] - sums[from], sums[last] - sums[first]]);
    return evidenceOfRise(chosen, rest, allChosen - chosen, allRest - rest, this.#worth);
  }
}

/** The one of some choices with most evidence, if that is enough. */
function best<Choice>(choices: Choice[], evidenceOf: (choice: Choice) => number, needed = NEEDED): Choice | undefined {
  let found: Choice | undefined;
  for (const choice of choices) {
    const evidence = evidenceOf(choice);
    if (evidence > needed) [found, needed] = [choice, evidence];
  }
  return found;
}

const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, index) => from + index);

/** The latest stretch of bins in which the failures were unusually common, and which reaches to a time. */
function surgeIn(bins: Bins, reaches: number): [from: number, to: number] | undefined {
  const { rows } = bins;
  const ends = range(1, rows.length + 1).filter((to) => rows[to - 1].last_chosen >= reaches);
  let [from, to] = best(ends.flatMap((to) => range(0, to).map((from) => [from, to])), ([a, b]) => bins.rise(a, b)) ??
    [];
  if (from === undefined) return;
  for (;;) {
    const first: number = from,
      steep = range(first + 1, to).filter((at) => bins.rate(at, to) > STEEP * bins.rate(first, at));
    const later = best(steep, (at) => bins.rise(at, to, first, to));
    if (later === undefined) return [from, to];
    from = later;
  }
}

/**
 * @param filter What was asked about. Its start is looked past.
 * @param subject Selects the failures, all of which are of this service.
 * @param last The time of the latest of them.
 */
export async function onset(
  store: Answerer,
  filter: Filter,
  { subject, service, last }: { subject: Filter; service: string; last: number },
): Promise<Onset> {
  const { from: asked = 0, others } = splitTime(filter);
  const binsOf = async (from: number, to: number, bin: string): Promise<Bins> =>
    new Bins(
      await store.rows(allOf([between(from, to), others]), (sql) =>
        `SELECT min(ms) AS earliest, max(ms) AS latest, sum(weight) AS total, count(*) AS records,
          sum(is_chosen * weight) AS chosen, sum(is_chosen) AS chosen_records,
          min(CASE WHEN is_chosen = 1 THEN ms END) AS first_chosen, max(CASE WHEN is_chosen = 1 THEN ms END) AS last_chosen
        FROM (SELECT ms, weight, CASE WHEN NOT ${FAILED} THEN 0 WHEN ${
          filterSql(subject, sql)
        } THEN 1 ELSE 0 END AS is_chosen
          FROM events WHERE service = ${sql.text(service)})
        GROUP BY ${bin} ORDER BY 1`),
    );
  const chosenAmong = (rows: Row[]): Row[] => rows.filter(({ chosen }) => chosen > 0);

  // A little past the last, since what absorbs a failure may be dated after it.
  const end = last + 1000;
  const bins = await binsOf(Math.max(last - LOOKED_BACK_MS, 0), end, `floor(ln(${end + 1000} - ms) * ${BINS_PER_E})`);
  const { rows } = bins, surge = surgeIn(bins, asked);
  if (!surge) {
    const isSteady = rows.reduce((sum, row) => sum + row.chosen_records, 0) >= LEAST_STEADY;
    return { began: chosenAmong(rows)[0]?.first_chosen ?? null, isSteady, eased: null };
  }

  /** Looks closer around the edge before a bin, and gives the bins on the side of the surge. */
  async function insideOf(edge: number, isStart: boolean): Promise<Row[]> {
    const [from, to] = [rows[Math.max(edge - 2, 0)].earliest, rows[Math.min(edge + 1, rows.length - 1)].latest + 1];
    const fine = await binsOf(from, to, `floor((ms - ${from}) / ${Math.ceil((to - from) / FINE_BINS)})`);
    const { length } = fine.rows;
    const cut = best(range(1, length), (at) => isStart ? fine.rise(at, length) : fine.rise(0, at), 0);
    const inside = cut === undefined ? [] : chosenAmong(isStart ? fine.rows.slice(cut) : fine.rows.slice(0, cut));
    return inside.length ? inside : chosenAmong(rows.slice(...surge!));
  }
  const [from, to] = surge;
  const hasEased = chosenAmong(rows.slice(to)).length > 0 && bins.rise(from, to, from) > NEEDED / 2;
  // Where none came before, the first is the start, and no statistics can better that.
  const isFirst = !chosenAmong(rows.slice(0, Math.max(from - 2, 0))).length && from > 12;
  return {
    began: (isFirst || !from ? chosenAmong(rows) : await insideOf(from, true))[0].first_chosen,
    isSteady: false,
    eased: hasEased ? (await insideOf(to, false)).at(-1)!.last_chosen : null,
  };
}

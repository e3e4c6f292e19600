/**
 * When some failures really began, which may be long before the time that was asked about.
 *
 * @module
 */
import { evidenceNeeded, evidenceOfRise } from "../causes/evidence.ts";
import { allOf, between, compare, FAILURES, type Filter, splitTime } from "../filter/tree.ts";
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
const [LEAST_STEADY, TRAFFIC_PER_FAILURE] = [10, 100];

/** A stretch of time: the weights and the records of the failures and of the other events, and the failures' times. */
interface Bin {
  earliest: number;
  latest: number;
  chosen: number;
  chosenRecords: number;
  rest: number;
  restRecords: number;
  first?: number;
  last?: number;
}

const NONE = { chosen: 0, chosenRecords: 0, rest: 0, restRecords: 0 };
const sum = (bins: Bin[], member: keyof typeof NONE): number => bins.reduce((total, bin) => total + bin[member], 0);

/** Sums over stretches of bins, and how sure it is that one stretch is worse than another. */
class Bins {
  readonly rows: Bin[];
  readonly #chosen = [0];
  readonly #rest = [0];
  readonly #worth: number[];

  constructor(rows: Bin[]) {
    this.rows = rows;
    for (const { chosen, rest } of rows) {
      this.#chosen.push(this.#chosen.at(-1)! + chosen);
      this.#rest.push(this.#rest.at(-1)! + rest);
    }
    this.#worth = [sum(rows, "restRecords") / sum(rows, "rest"), sum(rows, "chosenRecords") / sum(rows, "chosen")];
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

/** The latest stretch of bins in which the failures were unusually common. */
function surgeIn(bins: Bins): [from: number, to: number] | undefined {
  const { rows } = bins;
  const ends = range(1, rows.length + 1).filter((to) => rows[to - 1].chosen > 0);
  const startingFrom = (first: number): number[][] =>
    ends.flatMap((to) => range(first, Math.max(to, first)).map((from) => [from, to]));
  let [from, to] = best(startingFrom(0), ([from, to]) => bins.rise(from, to)) ?? [];
  if (from === undefined) return;
  // One that follows a calm is what matters now, though it may be smaller. The bin after a surge may have its tail.
  for (let later; (later = best(startingFrom(to + 2), ([a, b]) => bins.rise(a, b, to + 1, b)));) [from, to] = later;
  for (;;) {
    const first: number = from;
    const steep = range(first + 1, to).filter((at) => bins.rate(at, to) > STEEP * bins.rate(first, at));
    const later = best(steep, (at) => bins.rise(at, to, first, to));
    if (later === undefined) return [from, to];
    from = later;
  }
}

/** Where a service logs only its failures, time has to stand in for its traffic. Each silence becomes a bin. */
function withTimeAsTraffic(rows: Bin[]): Bin[] {
  const perMs = TRAFFIC_PER_FAILURE * sum(rows, "chosenRecords") / (rows.at(-1)!.latest - rows[0].earliest || 1);
  const lasting = (bin: Bin): Bin => {
    const traffic = (bin.latest - bin.earliest) * perMs;
    return { ...bin, rest: traffic, restRecords: traffic };
  };
  return rows.flatMap((row, index) => [
    ...index ? [lasting({ ...NONE, earliest: rows[index - 1].latest + 1, latest: row.earliest - 1 })] : [],
    lasting(row),
  ]).filter(({ earliest, latest }) => earliest <= latest);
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
  const { others } = splitTime(filter);

  /** The failures are held against all of the service's events, since the filter may select only failures. */
  async function binsOf(from: number, to: number, bin: string): Promise<Bins> {
    const tally = (...among: Filter[]): Promise<Row[]> =>
      store.rows(
        allOf([between(from, to), ...among]),
        () =>
          `SELECT ${bin} AS bin, min(ms) AS earliest, max(ms) AS latest, sum(weight) AS total, count(*) AS records
          FROM events GROUP BY bin ORDER BY earliest`,
      );
    const own = compare("service", "=", service);
    const failing = new Map((await tally(own, FAILURES, others, subject)).map((row) => [row.bin, row]));
    const rows = (await tally(own)).map(({ bin, earliest, latest, total, records }): Bin => {
      const { total: chosen = 0, records: chosenRecords = 0, earliest: first, latest: last } = failing.get(bin) ?? {};
      return {
        earliest,
        latest,
        chosen,
        chosenRecords,
        rest: total - chosen,
        restRecords: records - chosenRecords,
        first,
        last,
      };
    });
    return new Bins(rows.length && sum(rows, "restRecords") < LEAST_STEADY ? withTimeAsTraffic(rows) : rows);
  }
  const chosenAmong = (rows: Bin[]): Bin[] => rows.filter(({ chosen }) => chosen > 0);

  // A little past the last, since what absorbs a failure may be dated after it.
  const end = last + 1000;
  const bins = await binsOf(Math.max(last - LOOKED_BACK_MS, 0), end, `floor(ln(${end + 1000} - ms) * ${BINS_PER_E})`);
  const { rows } = bins, surge = surgeIn(bins);
  if (!surge) {
    return {
      began: chosenAmong(rows)[0]?.first ?? null,
      isSteady: sum(rows, "chosenRecords") >= LEAST_STEADY,
      eased: null,
    };
  }

  /** Looks closer around the edge before a bin, and gives the bins on the side of the surge. */
  async function insideOf(edge: number, isStart: boolean): Promise<Bin[]> {
    const [from, to] = [rows[Math.max(edge - 2, 0)].earliest, rows[Math.min(edge + 1, rows.length - 1)].latest + 1];
    const fine = await binsOf(from, to, `floor((ms - ${from}) / ${Math.ceil((to - from) / FINE_BINS)})`);
    const { length } = fine.rows;
    const cut = best(range(1, length), (at) => isStart ? fine.rise(at, length) : fine.rise(0, at), NEEDED / 4);
    const inside = cut === undefined ? [] : chosenAmong(isStart ? fine.rows.slice(cut) : fine.rows.slice(0, cut));
    return inside.length ? inside : chosenAmong(rows.slice(...surge!));
  }
  const [from, to] = surge;
  const hasEased = chosenAmong(rows.slice(to)).length > 0 && bins.rise(from, to, from) > NEEDED / 2;
  // Where there was none until about then, the first is the start.
  const isFirst = !chosenAmong(rows.slice(0, Math.max(from - 2, 0))).length && (!from || from > BINS_PER_E);
  return {
    began: (isFirst ? chosenAmong(rows) : await insideOf(from, true))[0].first!,
    isSteady: false,
    eased: hasEased ? (await insideOf(to, false)).at(-1)!.last! : null,
  };
}

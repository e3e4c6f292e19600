import assert from "node:assert/strict";
import { FILTER_NAMES, filterOf } from "../../cli/filter/flags.ts";
import { parseFilter } from "../../cli/filter/parse.ts";
import { predicateOf } from "../../cli/filter/predicate.ts";
import { filterSql } from "../../cli/filter/sql.ts";
import { filterText } from "../../cli/filter/text.ts";
import { ID_STEP } from "../../cli/event.ts";
import { clickhouseSql } from "../../cli/store/clickhouse_sql.ts";
import { duckdbSql } from "../../cli/store/duckdb_sql.ts";
import { UserError } from "../../cli/user_error.ts";
import { EVENT } from "./log_formats.ts";
import type { Parser } from "./mutations.ts";

/** The only texts that a filter's SQL may spell out. */
const OWN_LITERALS = /'(| |\/|NULL|null|UTC|error|fatal|\$\[\*]|-?\d+|Nullable\(String\)|il|#| ← | \| | \| 4xx)'/g;

function unlessRefused(check: () => void): void {
  try {
    check();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
}

export const filters: Parser = {
  samples: [
    "15m",
    "2026-03-03T10:00Z",
    "Tue, 03 Mar 2026 10:00 GMT",
    "warn",
    "400-499,5xx",
    "/api/**/*.x",
    "a.b >= 1.5",
    "message~timed out (twice)",
    'status>=500 user.plan=pro,team error.message~"timed \\"out\\"" -service=health since=2h has:cart.coupon gateway',
    '(duration>1.5s or not is:stream) and .path!=/a "a b"<9007199254740993 items[].sku=null route="GET /a/:id"',
    'POST /checkout is:work failure:"shop | Error | line #" -request:(is:failed service=a,b)',
  ],
  /** A filter is refused in words, or it works, none of its text becomes SQL, and it can be written and read back. */
  check(bytes) {
    const [text, event] = [new TextDecoder().decode(bytes), JSON.parse(EVENT)];
    for (const flag of FILTER_NAMES) {
      unlessRefused(() => {
        const filter = filterOf({ [flag]: flag === "where" ? [text] : text });
        for (const sql of [duckdbSql(), clickhouseSql()]) {
          const condition = filterSql(filter, sql).replaceAll(`'${ID_STEP}'`, "").replaceAll(", 'g')", ")")
            .replaceAll("/ 60000", "");
          assert.doesNotMatch(condition.replace(OWN_LITERALS, ""), /[^\w\s${}:(),.<>=!+-]/);
        }
        assert.equal(typeof predicateOf(filter)(event), "boolean");
      });
    }
    unlessRefused(() => {
      const filter = parseFilter(text);
      const holds = predicateOf(filter)(event);
      // Brackets and lists are written out in full, which may pass the limits on a filter's size.
      if (text.length > 200) return;
      assert.doesNotThrow(() => assert.equal(predicateOf(parseFilter(filterText(filter)))(event), holds));
    });
  },
};

import type { VNode } from "preact";
import type { ErrorGroup } from "../../failures/groups.ts";
import { count, counted } from "../../render/quantities.ts";
import { ask, useAnswer } from "./ask.ts";
import { Explanation } from "./explanation.tsx";
import { Link } from "./link.tsx";
import { Answered, Notice } from "./notice.tsx";
import type { Scene } from "./scene.ts";
import { Sparkline } from "./sparkline.tsx";
import { type Column, Table } from "./table.tsx";
import { facts, inline } from "./text.ts";
import { timeText } from "./time.ts";
import { asking, show } from "./view.ts";

type Described = Pick<ErrorGroup, "name" | "message" | "pattern" | "cause">;

export function ErrorTitle({ name, message, pattern = message, cause }: Described): VNode {
  return <>{inline(name ? `${name}: ${pattern}` : pattern)} {cause && <span class="dim">← {inline(cause)}</span>}</>;
}

function descriptionOf(group: ErrorGroup): VNode {
  const { code, location, routes, alsoFailed, where } = group;
  const also = alsoFailed.map(({ service }) => service).join(", ");
  return (
    <>
      <b>
        <ErrorTitle {...group} />
      </b>
      <Explanation {...group} />
      <p class="dim">
        {facts(code, location, ...routes.slice(0, 3).map(({ route }) => route), also && `also failed: ${also}`)}{" "}
        <Link to={[["tab", "why"], ["subject", where]]}>Why these?</Link>
      </p>
    </>
  );
}

const COLUMNS: Column<ErrorGroup>[] = [
  { title: "Error", sort: "message", class: "wide prose", cell: descriptionOf },
  { title: "Service", sort: "service", class: "short", cell: ({ service }) => inline(service) },
  { title: "Trend", class: "trend", cell: ({ trend }) => <Sparkline values={trend} label="Failures over time" /> },
  {
    title: "Count",
    sort: "count",
    class: "number",
    cell: (group) => <b class={group.isClientError ? "warn" : "bad"}>{count(group.count)}</b>,
  },
  { title: "Users", sort: "users", class: "number", cell: ({ users }) => users && count(users) },
  { title: "First", sort: "first", class: "time named", cell: ({ first }) => timeText(first) },
  { title: "Last", sort: "last", class: "time named", cell: ({ last }) => timeText(last) },
];

const EXPORTED = "count service name message cause code location users first last why fix where".split(" ");

/** Every failure, by kind. A row leads to the events that it counted. */
export function ErrorGroups({ view, version }: Scene): VNode {
  const question = asking(["sort", view.get("sort") ?? ""]);
  const load = async (): Promise<unknown[][]> => [
    EXPORTED,
    ...(await ask("errors", `${question}&whole`)).groups.map((group) =>
      EXPORTED.map((name) => group[name as keyof ErrorGroup])
    ),
  ];
  return (
    <Answered asked={useAnswer("errors", question, version)}>
      {({ groups, total, doubt, ungrouped }) =>
        !total ? <Notice title={doubt ? `Cannot tell whether anything failed: ${doubt}` : "No failures"} /> : (
          <Table
            name="errors"
            caption={facts(
              `${total > groups.length ? `${groups.length} of ` : ""}${
                counted(total, "kind")
              } of failure, each where it began`,
              ungrouped && `${count(ungrouped)} failures are of kinds too many to hold`,
            )}
            columns={COLUMNS}
            rows={groups}
            keyOf={({ where }) => where}
            open={({ where }) => show(["tab", "events"], ["where", where])}
            load={load}
          />
        )}
    </Answered>
  );
}

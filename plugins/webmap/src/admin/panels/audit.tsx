import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { UserText } from "../../shared/components/text";
import { formatDigits, formatNumber } from "../../shared/i18n/format";
import { isolateCode, searchKey } from "../../shared/util/text";
import { describeAction } from "../i18n/audit_text";
import { say, sayIfKnown } from "../i18n/phrases";
import { useRemote } from "./hooks";
import { Failure, Literal, Table, TextBox, When } from "./parts";

interface Entry {
  time: string;
  actor: string;
  peer: string;
  action: string;
  outcome: string;
}

const firstLimit = 200;
const largestLimit = 10_000;

function Outcome({ outcome }: { outcome: string }): JSX.Element {
  if (outcome === "wrong password" || outcome === "403") return <span class="badge bad">{say(outcome)}</span>;
  const privateCodes = /^(\d+) private codes$/.exec(outcome)?.[1];
  if (privateCodes) return <>{say("private_codes", formatDigits(privateCodes))}</>;
  return /^(done|[23]\d\d)$/.test(outcome) ? <>{say("done")}</> : <Literal text={outcome} />;
}

function nameOfActor(actor: string): string {
  const unit = /^crew of (.+)$/.exec(actor)?.[1];
  if (unit) return say("crew_of", isolateCode(unit));
  return actor === "api" || actor === "(no such account)" ? say(actor) : actor;
}

function cells({ time, actor, peer, action, outcome }: Entry) {
  const text = describeAction(action);
  return [
    <When time={time} />,
    <UserText text={nameOfActor(actor)} />,
    sayIfKnown(peer) ?? <bdi dir="ltr">{formatDigits(peer)}</bdi>,
    text ? <span title={action}>{text}</span> : <Literal text={action} />,
    <Outcome outcome={outcome} />,
  ];
}

export function AuditSection(): JSX.Element {
  const [typed, setTyped] = useState({ from: "", to: "" });
  const [period, setPeriod] = useState(typed);
  const [limit, setLimit] = useState(firstLimit);
  const [filter, setFilter] = useState("");
  const query = new URLSearchParams([
    ...Object.entries(period).filter(([, text]) => text.trim()),
    ["limit", String(limit)],
  ]);
  const { data, failure } = useRemote<{ entries: Entry[] }>(`/api/v1/audit?${query.toString()}`);
  const key = searchKey(filter);
  const rows = data?.entries.filter(
    ({ actor, peer, action }) =>
      !key || searchKey([actor, peer, action, describeAction(action)].join(" ")).includes(key),
  );
  const dateBox = (name: "from" | "to") => (
    <TextBox
      id={`audit-${name}`}
      label={say(`${name}_date`)}
      dir="ltr"
      value={typed[name]}
      onEdit={(text) => setTyped({ ...typed, [name]: text })}
      onCommit={() => setPeriod(typed)}
    />
  );
  return (
    <div id="audit" class="block">
      <div class="fields">
        <TextBox id="audit-filter" label={say("audit_filter")} value={filter} onEdit={setFilter} />
        {dateBox("from")}
        {dateBox("to")}
      </div>
      <Failure message={failure} />
      <Table
        label={say("audit")}
        headings={[say("time"), say("who"), say("from_where"), say("what"), say("outcome")]}
        rows={rows}
        empty={say("no_match")}
        cells={cells}
      />
      {data?.entries.length === limit && (
        <div class="buttons">
          <span class="hint">{say("newest_only", formatNumber(limit))}</span>
          <button hidden={limit === largestLimit} onClick={() => setLimit(Math.min(5 * limit, largestLimit))}>
            {say("older")}
          </button>
        </div>
      )}
    </div>
  );
}

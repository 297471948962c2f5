import type { JSX } from "preact";
import { UserText } from "../../shared/components/text";
import { formatNumber } from "../../shared/i18n/format";
import { type Bilingual, localized, term, translate } from "../../shared/i18n/translate";
import { say } from "../i18n/phrases";
import { useRemote } from "./hooks";
import { Card, Failure, Table } from "./parts";

interface Resource {
  role: string;
  count: number;
  if_fact: string | null;
  reach_over_m: number | null;
  with_tank: boolean;
  staged: boolean;
}

interface Row extends Bilingual<"group" | "situation">, Bilingual<"notify", string[]> {
  resources: Resource[];
  facts: ({ fact: string } & Bilingual<"title">)[];
}

function describeResource(resource: Resource, { facts }: Row): string {
  const fact = facts.find(({ fact }) => fact === resource.if_fact);
  const conditions = [
    resource.reach_over_m !== null && say("reach_over", formatNumber(resource.reach_over_m)),
    resource.with_tank && say("with_tank"),
    resource.staged && say("at_each_station"),
    fact && say("only_if", localized(fact, "title")),
  ].filter(Boolean);
  const units = `${formatNumber(resource.count)} × ${term("role", resource.role)}`;
  return conditions.length > 0 ? `${units} (${conditions.join(translate("comma"))})` : units;
}

export function Protocol(): JSX.Element {
  const { data, failure } = useRemote<{ scenarios: Row[] }>("/api/v1/scenarios");
  const cells = (row: Row) =>
    [
      localized(row, "group"),
      localized(row, "situation"),
      row.resources.map((resource) => describeResource(resource, row)).join(translate("comma")),
      localized(row, "notify").join(translate("comma")),
    ].map((text) => <UserText text={text} />);
  return (
    <Card id="protocol" title={say("protocol")} hint={say("protocol_hint")}>
      <Failure message={failure} />
      <Table
        label={say("protocol")}
        headings={[say("group"), say("situation"), say("units_sent"), say("agencies")]}
        rows={data?.scenarios}
        cells={cells}
      />
    </Card>
  );
}

import type { JSX } from "preact";
import { UserText } from "../../shared/components/text";
import { say } from "../i18n/phrases";
import { useRemote } from "./hooks";
import { Card, Failure, Table } from "./parts";

interface Share {
  share: string;
  node: string;
  broker: string;
  running: boolean;
  regions: string | null;
  stores: string;
  untaken: string;
}

/** The server writes "*" for all regions, and "*,-M" for all but M. */
function regionsInWords(text: string): string {
  if (text === "") return say("no_regions");
  if (text === "*") return say("all_regions");
  const letters = text.replace("*,", "").replaceAll("-", "").replaceAll(",", " · ");
  return text.startsWith("*") ? say("all_regions_but", letters) : letters;
}

export function SharesCard(): JSX.Element {
  const { data, failure } = useRemote<{ shares: Share[] }>("/api/v1/shares", 5000);
  const cells = ({ node, broker, running, regions, stores, untaken }: Share) => [
    <UserText text={node} />,
    <UserText text={broker} />,
    running ? say("share_running") : <span class="error">{say("share_stopped")}</span>,
    regions === null ? "" : regionsInWords(regions),
    running ? regionsInWords(stores) : "",
    untaken && (
      <span class="warning">{regionsInWords(untaken).replace("(none)", say("without_region"))}</span>
    ),
  ];
  return (
    <Card id="shares" title={say("shares")} hint={say("shares_hint")}>
      <Failure message={failure} />
      <Table
        label={say("shares")}
        headings={[
          say("share_node"),
          say("share_broker"),
          say("share_state"),
          say("share_regions"),
          say("share_stores"),
          say("share_untaken"),
        ]}
        rows={data?.shares}
        cells={cells}
        keyOf={({ share }) => share}
      />
    </Card>
  );
}

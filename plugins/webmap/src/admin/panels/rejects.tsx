import type { JSX } from "preact";
import { type Bilingual, localized } from "../../shared/i18n/translate";
import { say } from "../i18n/phrases";
import { useRemote } from "./hooks";
import { Card, Failure, Literal, Table, When } from "./parts";

type Reject = { time: string; topic: string; payload: string } & Bilingual<"reason">;

/** A denial's own text says what to do. An unreadable message says only what is wrong with it. */
function Remedy({ reason }: { reason: string }): JSX.Element {
  const isAboutAccess = /^(sign-in|publish) denied|register or bind/.test(reason);
  return isAboutAccess ? <a href="#trackers">{say("mend_access")}</a> : <>{say("mend_tracker")}</>;
}

export function RejectsSection(): JSX.Element {
  const { data, failure } = useRemote<{ rejects: Reject[] }>("/api/v1/rejects?limit=200", 5000);
  const cells = (reject: Reject) => [
    <When time={reject.time} />,
    <Literal text={reject.topic} />,
    <div>
      {localized(reject, "reason")}
      {reject.payload && (
        <details>
          <summary>{say("message_text")}</summary>
          <Literal text={reject.payload} />
        </details>
      )}
    </div>,
    <Remedy reason={reject.reason} />,
  ];
  return (
    <Card id="rejects" title={say("latest_rejects")} hint={say("rejects_hint")}>
      <Failure message={failure} />
      <Table
        label={say("rejects")}
        headings={[say("time"), say("topic"), say("cause"), say("remedy")]}
        rows={data?.rejects}
        empty={say("no_rejects")}
        cells={cells}
      />
    </Card>
  );
}

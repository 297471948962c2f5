import { Fragment, type JSX } from "preact";
import { useState } from "preact/hooks";
import { UserText } from "../../shared/components/text";
import { formatAge, formatNumber } from "../../shared/i18n/format";
import { localized } from "../../shared/i18n/translate";
import { post } from "../../shared/util/api";
import { splitList } from "../../shared/util/text";
import { say } from "../i18n/phrases";
import { megabytes } from "../state/import_form";
import { addressOf, exchange } from "../state/requests";
import { useRemote, useTask } from "./hooks";
import { Card, Failure, Form, Notice, type SectionProps, Table, TextBox, When } from "./parts";
import { SharesCard } from "./shares";

const counters = [
  "messages",
  "messages_rejected",
  "fixes_stored",
  "fixes_suspect",
  "denied",
  "broker_dropped",
  "broker_restarts",
] as const;

interface Health extends Record<(typeof counters)[number], number> {
  problem: string | null;
  problem_fa: string | null;
  standby: boolean;
  time: string;
  store: "spatialite" | "postgresql";
  tls: boolean;
  has_authority: boolean;
  disk_free_bytes: number;
  disk_low: boolean;
  retention_days: number;
}

interface Backups {
  last: { time: string; file: string } | null;
  backups: { name: string; time: string; bytes: number }[];
}

const minuteMs = 60_000;
/** A nightly backup is a little over a day old just before the next one. */
const oldBackupMs = 26 * 60 * minuteMs;

function HealthCard({ health, clockErrorMs }: { health: Health; clockErrorMs: number }): JSX.Element {
  const rows: [string, JSX.Element | string][] = [
    [say("server_time"), <When time={health.time} />],
    [say("free_disk"), say("gigabytes", formatNumber(health.disk_free_bytes / 2 ** 30))],
    [
      say("retention"),
      health.retention_days > 0 ? say("days", formatNumber(health.retention_days)) : say("keeps_all"),
    ],
    ...counters.map((name): [string, string] => [say(name), formatNumber(health[name])]),
  ];
  return (
    <Card id="server-health" title={say("health")} hint={say("health_hint")}>
      {health.problem ? (
        <p class="error">
          {say("not_receiving")} <UserText text={localized(health, "problem") ?? ""} />
        </p>
      ) : (
        <p class="notice">{say(health.standby ? "standby" : "healthy")}</p>
      )}
      <p class="error">{health.disk_low && say("disk_low")}</p>
      <p class="warning">{health.broker_dropped > 0 && say("messages_lost")}</p>
      <p class="warning">{Math.abs(clockErrorMs) > minuteMs && say("clocks_differ")}</p>
      <dl class="facts">
        {rows.map(([name, value]) => (
          <Fragment key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
      </dl>
    </Card>
  );
}

function BackupCard({ now }: { now: number }): JSX.Element {
  const { data, failure, reload } = useRemote<Backups>("/api/v1/backups");
  const task = useTask();
  const ageMs = data?.last ? now - Date.parse(data.last.time) : Infinity;
  const cells = ({ name, time, bytes }: Backups["backups"][number]) => [
    <When time={time} />,
    say("megabytes", megabytes(bytes)),
    <a href={addressOf("backups", name)} download={name}>
      {say("download")}
    </a>,
  ];
  return (
    <Card id="backups" title={say("backup")} hint={say("backup_hint")}>
      <p id="last-backup" class={ageMs < oldBackupMs ? "notice" : "warning"} title={data?.last?.file}>
        {data && (data.last ? say("last_backup", formatAge(ageMs)) : say("no_backup"))}
      </p>
      <Failure message={failure} />
      <Form
        id="backup-form"
        task={task}
        action={say("back_up")}
        onSubmit={() => exchange("POST", "/api/v1/backups", {}).then(reload)}
      />
      <Table
        label={say("backup")}
        headings={[say("time"), say("size"), ""]}
        rows={data?.backups}
        cells={cells}
      />
    </Card>
  );
}

function CertificateCard({ health, onMade }: { health: Health; onMade: () => Promise<void> }): JSX.Element {
  const task = useTask();
  const [hosts, setHosts] = useState(location.hostname);
  const [isMade, setMade] = useState(false);
  const make = async () => {
    await post("/api/v1/certificate", { hosts: splitList(hosts, /[\s,،]+/) });
    setMade(true);
    await onMade();
  };
  return (
    <Card id="certificate" title={say("certificate")} hint={say("certificate_hint")}>
      <p class="warning">{!health.tls && say("no_tls")}</p>
      <Form id="certificate-form" task={task} action={say("make_certificate")} onSubmit={make}>
        <TextBox id="certificate-hosts" label={say("host_names")} dir="ltr" value={hosts} onEdit={setHosts} />
      </Form>
      <Notice text={isMade ? say("certificate_made") : undefined} />
      {health.has_authority && <a href="/api/v1/certificate">{say("save_authority")}</a>}
    </Card>
  );
}

export function ServerSection({ admin }: SectionProps): JSX.Element {
  const { data: health, failure, reload } = useRemote<Health>("/api/v1/health", 5000);
  const now = admin.clock.now();
  return (
    <>
      <Failure message={failure} />
      {health && (
        <div class="side-by-side">
          <HealthCard health={health} clockErrorMs={now - Date.now()} />
          <div class="stack">
            <BackupCard now={now} />
            <CertificateCard health={health} onMade={reload} />
          </div>
        </div>
      )}
      {health?.store === "postgresql" && <SharesCard />}
    </>
  );
}

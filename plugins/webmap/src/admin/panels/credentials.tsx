import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Checkbox } from "../../shared/components/fields";
import { Code } from "../../shared/components/text";
import { send } from "../../shared/util/api";
import { isolateCode, splitList } from "../../shared/util/text";
import { say } from "../i18n/phrases";
import { addressOf } from "../state/requests";
import { saveFile, useRemote, useTask } from "./hooks";
import { Card, ConfirmButton, Failure, Form, Literal, Table, TextBox, When } from "./parts";
import { CopyBox, SecretDialog } from "./secret";

interface Credential {
  device: string;
  revoked: boolean;
  created: string;
  certificate: string | null;
  publish: string | null;
  read: string | null;
}

interface Login {
  username: string;
  password: string;
  first: boolean;
  certificate?: string;
  key?: string;
}

function LoginDialog({ login, onClose }: { login: Login; onClose: () => void }): JSX.Element {
  const { username, password, certificate, key } = login;
  const download = (name: string, text: string) => () => saveFile(name, new Blob([text]));
  return (
    <SecretDialog title={say("credentials_of", isolateCode(username))} onClose={onClose}>
      <CopyBox id="secret-name" label={say("user_name")} text={username} />
      <CopyBox id="secret-value" label={say("password")} text={password} />
      <CopyBox id="secret-topic" label={say("topic_for_fixes")} text={`avl/${username}/position`} />
      <CopyBox
        id="secret-url"
        label={say("address_for_phones")}
        text={`${location.origin}/osmand?password=${password}`}
      />
      {certificate && key && (
        <div class="buttons">
          <button onClick={download("tracker.crt", certificate)}>{say("save_certificate")}</button>
          <button onClick={download("tracker.key", key)}>{say("save_key")}</button>
          <a class="button" href="/api/v1/certificate">
            {say("save_authority")}
          </a>
        </div>
      )}
      <p class="hint">{login.first && say("first_credentials")}</p>
    </SecretDialog>
  );
}

function IssueForm({ issue }: { issue: (request: object) => Promise<void> }): JSX.Element {
  const task = useTask();
  const [device, setDevice] = useState("");
  const [publish, setPublish] = useState("");
  const [read, setRead] = useState("");
  const [certificate, setCertificate] = useState(false);
  const submit = async () => {
    await issue({ device, publish: splitList(publish, /\s+/), read: splitList(read, /\s+/), certificate });
    // The next tracker must not get a gateway's rights by accident.
    for (const clear of [setDevice, setPublish, setRead]) clear("");
  };
  return (
    <>
      <Form id="credential-form" task={task} action={say("issue")} onSubmit={submit}>
        <TextBox
          id="credential-device"
          label={say("device_or_unit")}
          dir="ltr"
          value={device}
          onEdit={setDevice}
        />
      </Form>
      <details>
        <summary>{say("for_gateways")}</summary>
        <div class="fields">
          <TextBox
            id="credential-publish"
            label={say("may_publish")}
            dir="ltr"
            value={publish}
            onEdit={setPublish}
          />
          <TextBox id="credential-read" label={say("may_read")} dir="ltr" value={read} onEdit={setRead} />
          <Checkbox checked={certificate} onToggle={setCertificate}>
            {say("with_certificate")}
          </Checkbox>
        </div>
      </details>
    </>
  );
}

export function Credentials(): JSX.Element {
  const list = useRemote<{ credentials: Credential[] }>("/api/v1/credentials");
  const task = useTask();
  const [login, setLogin] = useState<Login | null>(null);
  const issue = async (request: object) => {
    setLogin(await send<Login>("POST", "/api/v1/credentials", request));
    await list.reload();
  };
  const replace = ({ device, publish, read, certificate }: Credential) =>
    issue({
      device,
      publish: splitList(publish ?? "", " "),
      read: splitList(read ?? "", " "),
      certificate: certificate !== null,
      replace: true,
    });
  const cells = (row: Credential) => [
    <Code code={row.device} />,
    <span class={row.revoked ? "badge" : "badge good"}>{say(row.revoked ? "revoked" : "valid")}</span>,
    <When time={row.created} />,
    (row.publish ?? row.read) && <Literal text={[row.publish, row.read].filter(Boolean).join(" ")} />,
    <div class="buttons">
      <ConfirmButton
        name="replace"
        label={say("new_password")}
        question={say("replace_question", isolateCode(row.device))}
        onConfirm={() => void task.run(() => replace(row))}
      />
      {!row.revoked && (
        <ConfirmButton
          name="revoke"
          label={say("revoke")}
          question={say("revoke_question", isolateCode(row.device))}
          onConfirm={() =>
            void task.run(() => send("DELETE", addressOf("credentials", row.device)).then(list.reload))
          }
        />
      )}
    </div>,
  ];
  return (
    <Card id="credentials" title={say("credentials")} hint={say("credentials_hint")}>
      <p class="warning">{list.data?.credentials.length === 0 && say("before_first_credentials")}</p>
      <IssueForm issue={issue} />
      <Failure message={list.failure ?? task.failure.value} />
      <Table
        label={say("credentials")}
        headings={[say("device_id"), say("state"), say("created"), say("more_topics"), ""]}
        rows={list.data?.credentials}
        keyOf={({ device }) => device}
        cells={cells}
      />
      {login && <LoginDialog login={login} onClose={() => setLogin(null)} />}
    </Card>
  );
}

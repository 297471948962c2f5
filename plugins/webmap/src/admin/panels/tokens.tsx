import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Select } from "../../shared/components/fields";
import { UserText } from "../../shared/components/text";
import { formatDigits } from "../../shared/i18n/format";
import { send } from "../../shared/util/api";
import { isolate } from "../../shared/util/text";
import { say } from "../i18n/phrases";
import { addressOf } from "../state/requests";
import { useRemote, useTask } from "./hooks";
import { Card, ConfirmButton, Failure, Form, Labelled, Table, TextBox, When } from "./parts";
import { CopyBox, SecretDialog } from "./secret";

interface Token {
  id: number;
  account: string;
  label: string | null;
  created: string;
  expires: string | null;
  current: boolean;
}

function purposeOf({ label, current }: Token): string {
  if (current) return say("this_browser");
  const address = /^browser at (.+)$/.exec(label ?? "")?.[1];
  return address ? say("browser_at", isolate(formatDigits(address))) : (label ?? "");
}

export function Tokens({ accounts }: { accounts: { name: string }[] }): JSX.Element {
  const list = useRemote<{ tokens: Token[] }>("/api/v1/tokens");
  const [adding, revoking] = [useTask(), useTask()];
  const [account, setAccount] = useState("");
  const [label, setLabel] = useState("");
  const [days, setDays] = useState("");
  const [secret, setSecret] = useState<string | null>(null);
  // A change to an account may end its tokens.
  useEffect(() => void list.reload(), [accounts]);
  const add = async () => {
    setSecret((await send<{ token: string }>("POST", "/api/v1/tokens", { account, label, days })).token);
    setLabel("");
    await list.reload();
  };
  const cells = (token: Token) => [
    <UserText text={token.account} />,
    <UserText text={purposeOf(token)} />,
    <When time={token.created} />,
    token.expires ? <When time={token.expires} /> : say("never"),
    <ConfirmButton
      name="revoke"
      label={say("revoke")}
      question={say("revoke_token_question", isolate(token.account))}
      onConfirm={() =>
        void revoking.run(() => send("DELETE", addressOf("tokens", token.id)).then(list.reload))
      }
    />,
  ];
  const options = [{ value: "", text: "—" }, ...accounts.map(({ name }) => ({ value: name, text: name }))];
  return (
    <Card id="tokens" title={say("tokens")} hint={say("tokens_hint")}>
      <Form id="token-form" task={adding} action={say("add_token")} onSubmit={add}>
        <Labelled label={say("account")}>
          <Select
            id="token-account"
            label={say("account")}
            value={account}
            options={options}
            onSelect={setAccount}
          />
        </Labelled>
        <TextBox id="token-label" label={say("purpose")} value={label} onEdit={setLabel} />
        <TextBox
          id="token-days"
          label={say("valid_days")}
          inputMode="numeric"
          value={days}
          onEdit={setDays}
        />
      </Form>
      <Failure message={list.failure ?? revoking.failure.value} />
      <Table
        label={say("tokens")}
        headings={[say("account"), say("purpose"), say("created"), say("expires"), ""]}
        rows={list.data?.tokens}
        keyOf={({ id }) => id}
        cells={cells}
      />
      {secret && (
        <SecretDialog title={say("token")} onClose={() => setSecret(null)}>
          <CopyBox id="secret-value" label={say("token")} text={secret} />
        </SecretDialog>
      )}
    </Card>
  );
}

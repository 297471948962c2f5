import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Dialog } from "../../shared/components/dialog";
import { Select } from "../../shared/components/fields";
import { UserText } from "../../shared/components/text";
import { termKeys } from "../../shared/i18n/terms";
import { term, translate } from "../../shared/i18n/translate";
import { post, send } from "../../shared/util/api";
import { isolate } from "../../shared/util/text";
import { say } from "../i18n/phrases";
import { addressOf } from "../state/requests";
import { useRemote, useTask } from "./hooks";
import {
  Card,
  ConfirmButton,
  Failure,
  Form,
  Labelled,
  type SectionProps,
  Table,
  TextBox,
  When,
} from "./parts";
import { Tokens } from "./tokens";

interface Account {
  name: string;
  role: string;
  created: string;
}

function RoleList({
  id,
  role,
  onSelect,
}: {
  id: string;
  role: string;
  onSelect: (role: string) => void;
}): JSX.Element {
  const roles = termKeys("account_role").filter((name) => name !== "crew");
  const options = roles.map((value) => ({ value, text: term("account_role", value) }));
  return (
    <Labelled label={say("role")}>
      <Select id={id} label={say("role")} value={role} options={options} onSelect={onSelect} />
    </Labelled>
  );
}

/** The password can be shown, because a slip here, or the wrong keyboard, would lock its owner out. */
function PasswordBox({
  id,
  value,
  onEdit,
}: {
  id: string;
  value: string;
  onEdit: (text: string) => void;
}): JSX.Element {
  const [isShown, setShown] = useState(false);
  return (
    <>
      <Labelled label={say("password_rule")}>
        <input
          id={id}
          {...({ type: isShown ? "text" : "password" } as object)}
          dir="ltr"
          autocomplete="new-password"
          value={value}
          onInput={({ currentTarget }) => onEdit(currentTarget.value)}
        />
      </Labelled>
      <button type="button" aria-pressed={isShown} onClick={() => setShown(!isShown)}>
        {say("show_password")}
      </button>
    </>
  );
}

function AddForm({ isFirst, onAdded }: { isFirst: boolean; onAdded: () => Promise<void> }): JSX.Element {
  const task = useTask();
  const [name, setName] = useState("");
  const [role, setRole] = useState(isFirst ? "administrator" : "dispatcher");
  const [password, setPassword] = useState("");
  const add = async () => {
    await post("/api/v1/accounts", { name, role, password });
    setName("");
    setPassword("");
    await onAdded();
  };
  return (
    <Form id="account-form" task={task} action={say("add_account")} onSubmit={add}>
      <TextBox id="account-name" label={say("user_name")} value={name} onEdit={setName} />
      <RoleList id="account-role" role={role} onSelect={setRole} />
      <PasswordBox id="account-password" value={password} onEdit={setPassword} />
    </Form>
  );
}

interface ChangeProps {
  account: Account;
  isOwn: boolean;
  onClose: () => void;
}

function ChangeDialog({ account, isOwn, onClose }: ChangeProps): JSX.Element {
  const [roleTask, passwordTask] = [useTask(), useTask()];
  const [role, setRole] = useState(account.role);
  const [password, setPassword] = useState("");
  const change = (body: object) => () =>
    send("PATCH", addressOf("accounts", account.name), body).then(onClose);
  const title = say("account_of", isolate(account.name));
  return (
    <Dialog id="account-change" label={title} isOpen onClose={onClose}>
      <h3>{title}</h3>
      <p class="warning">{isOwn && say("own_account")}</p>
      <Form id="role-form" task={roleTask} action={say("change_role")} onSubmit={change({ role })}>
        <RoleList id="new-role" role={role} onSelect={setRole} />
      </Form>
      <Form
        id="password-form"
        task={passwordTask}
        action={say("change_password")}
        onSubmit={change({ password })}
      >
        <PasswordBox id="new-password" value={password} onEdit={setPassword} />
      </Form>
      <p class="hint">{say("password_ends_sessions")}</p>
      <div class="buttons">
        <button onClick={onClose}>{translate("close")}</button>
      </div>
    </Dialog>
  );
}

export function AccountsSection({ admin }: SectionProps): JSX.Element {
  const list = useRemote<{ accounts: Account[] }>("/api/v1/accounts");
  const task = useTask();
  const [changing, setChanging] = useState<Account | null>(null);
  const accounts = list.data?.accounts;
  const ownName = admin.session.user.value?.name;
  const cells = (account: Account) => [
    <span>
      <UserText text={account.name} /> {account.name === ownName && <span class="badge">{say("you")}</span>}
    </span>,
    term("account_role", account.role),
    <When time={account.created} />,
    <div class="buttons">
      <button name="change" onClick={() => setChanging(account)}>
        {say("role_or_password")}
      </button>
      <ConfirmButton
        name="remove"
        label={say("remove")}
        question={say("remove_question", isolate(account.name))}
        onConfirm={() =>
          void task.run(() => send("DELETE", addressOf("accounts", account.name)).then(list.reload))
        }
      />
    </div>,
  ];
  const closeDialog = () => {
    setChanging(null);
    void list.reload();
  };
  return (
    <>
      <Card id="accounts" title={say("people")} hint={say("roles_hint")}>
        <p class="warning">{accounts?.length === 0 && say("no_accounts")}</p>
        {accounts && <AddForm isFirst={accounts.length === 0} onAdded={list.reload} />}
        <Failure message={list.failure ?? task.failure.value} />
        <Table
          label={say("people")}
          headings={[say("user_name"), say("role"), say("created"), ""]}
          rows={accounts}
          keyOf={({ name }) => name}
          cells={cells}
        />
        {changing && (
          <ChangeDialog account={changing} isOwn={changing.name === ownName} onClose={closeDialog} />
        )}
      </Card>
      {accounts && accounts.length > 0 && <Tokens accounts={accounts} />}
    </>
  );
}

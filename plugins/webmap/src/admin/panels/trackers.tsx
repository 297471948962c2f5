import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Select } from "../../shared/components/fields";
import { Code } from "../../shared/components/text";
import { translate } from "../../shared/i18n/translate";
import { post, send } from "../../shared/util/api";
import { isolateCode } from "../../shared/util/text";
import { say } from "../i18n/phrases";
import { addressOf } from "../state/requests";
import { useAssetOptions } from "./assets/editor";
import { Credentials } from "./credentials";
import { useRemote, useTask } from "./hooks";
import { Card, ConfirmButton, Failure, Form, Labelled, Table, TextBox, When } from "./parts";

interface Device {
  code: string;
  heard: string | null;
}

interface Binding {
  device: string;
  unit: string;
  from: string | null;
  to: string | null;
}

const refreshMs = 5000;

interface BindProps {
  device: string;
  setDevice: (device: string) => void;
  onBound: () => Promise<unknown>;
}

function BindForm({ device, setDevice, onBound }: BindProps): JSX.Element {
  const task = useTask();
  const [unit, setUnit] = useState("");
  const [from, setFrom] = useState("");
  const units = [{ value: "", text: "—" }, ...useAssetOptions("units")];
  const bind = async () => {
    await post("/api/v1/bindings", { device, unit, from });
    setDevice("");
    setFrom("");
    await onBound();
  };
  return (
    <Form id="bind-form" task={task} action={say("bind")} onSubmit={bind}>
      <TextBox id="bind-device" label={say("device_id")} dir="ltr" value={device} onEdit={setDevice} />
      <Labelled label={say("unit")}>
        <Select id="bind-unit" label={say("unit")} value={unit} options={units} onSelect={setUnit} />
      </Labelled>
      <TextBox id="bind-from" label={say("bind_from")} dir="ltr" value={from} onEdit={setFrom} />
    </Form>
  );
}

export function TrackersSection(): JSX.Element {
  const heard = useRemote<{ devices: Device[] }>("/api/v1/devices", refreshMs);
  const bound = useRemote<{ bindings: Binding[] }>("/api/v1/bindings");
  const [forgetting, unbinding] = [useTask(), useTask()];
  const [device, setDevice] = useState("");
  const reload = () => Promise.all([heard.reload(), bound.reload()]);
  const startBinding = (code: string) => {
    setDevice(code);
    document.getElementById("bind-unit")?.focus();
  };
  const deviceCells = ({ code, heard }: Device) => [
    <Code code={code} />,
    <When time={heard} />,
    <div class="buttons">
      <button name="bind" onClick={() => startBinding(code)}>
        {say("bind_to_unit")}
      </button>
      <ConfirmButton
        name="forget"
        label={say("forget")}
        question={say("forget_question", isolateCode(code))}
        onConfirm={() => void forgetting.run(() => send("DELETE", addressOf("devices", code)).then(reload))}
      />
    </div>,
  ];
  const bindingCells = ({ device, unit, from, to }: Binding) => [
    <Code code={device} />,
    <Code code={unit} />,
    from ? <When time={from} /> : say("always"),
    <When time={to} />,
    to === null && (
      <ConfirmButton
        name="unbind"
        label={say("unbind")}
        question={say("unbind_question", isolateCode(device), isolateCode(unit))}
        onConfirm={() => void unbinding.run(() => send("DELETE", addressOf("bindings", device)).then(reload))}
      />
    ),
  ];
  return (
    <>
      <Credentials />
      <Card id="unassigned" title={say("unassigned")} hint={say("unassigned_hint")}>
        <Failure message={heard.failure ?? forgetting.failure.value} />
        <Table
          label={say("unassigned")}
          headings={[say("device_id"), say("last_heard"), ""]}
          rows={heard.data?.devices}
          empty={say("no_unassigned")}
          keyOf={({ code }) => code}
          cells={deviceCells}
        />
      </Card>
      <Card id="bindings" title={say("bindings")} hint={say("bindings_hint")}>
        <BindForm device={device} setDevice={setDevice} onBound={reload} />
        <Failure message={bound.failure ?? unbinding.failure.value} />
        <Table
          label={say("bindings")}
          headings={[say("device_id"), say("unit"), translate("from"), translate("to"), ""]}
          rows={bound.data?.bindings}
          keyOf={({ device, from }) => `${device} ${from ?? ""}`}
          cells={bindingCells}
        />
      </Card>
    </>
  );
}

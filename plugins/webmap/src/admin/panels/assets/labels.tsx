import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Checkbox } from "../../../shared/components/fields";
import { formatNumber } from "../../../shared/i18n/format";
import { splitList } from "../../../shared/util/text";
import { say } from "../../i18n/phrases";
import type { AssetList } from "../../state/asset_list";
import { exchange } from "../../state/requests";
import { saveFile, useTask } from "../hooks";
import { Card, Form, TextBox } from "../parts";

/** Hospitals and zones have no national code, so they get no label. */
export const labelledLayers = ["stations", "units", "hydrants"];

export function Labels({ list }: { list: AssetList }): JSX.Element {
  const task = useTask();
  const [typed, setTyped] = useState("");
  const [isPersian, setPersian] = useState(false);
  const codes = [...list.ticked.value, ...splitList(typed, /[,،;؛]/)];
  const print = async () => {
    const body = { codes: codes.length > 0 ? codes : [list.layer.value], persian: isPersian };
    saveFile(`labels-${list.layer.value}.pdf`, await (await exchange("POST", "/api/v1/labels", body)).blob());
  };
  const action = codes.length > 0 ? say("print_chosen", formatNumber(codes.length)) : say("print_all");
  return (
    <Card id="labels" title={say("labels")} hint={say("labels_hint")}>
      <Form id="label-form" task={task} action={action} onSubmit={print}>
        <TextBox id="label-codes" label={say("more_codes")} dir="ltr" value={typed} onEdit={setTyped} />
        <Checkbox name="persian" checked={isPersian} onToggle={setPersian}>
          {say("guideline_form")}
        </Checkbox>
      </Form>
    </Card>
  );
}

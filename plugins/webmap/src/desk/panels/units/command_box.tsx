import { mdiRadioHandheld } from "@mdi/js";
import type { JSX } from "preact";
import { Combobox } from "../../../shared/components/combobox";
import { UnitEntry } from "../../../shared/components/entry";
import { Icon } from "../../../shared/components/icon";
import { translate } from "../../phrases";
import type { PanelProps } from "../common";

/** Takes a line such as "M-6073 10-97", and shows how it was understood before Enter stores it. */
export function CommandBox({ desk }: PanelProps): JSX.Element {
  const { statusEntry } = desk;
  return (
    <div class="search command" hidden={!desk.canDispatch.value}>
      <Icon path={mdiRadioHandheld} />
      <Combobox
        id="command"
        hint={translate("command")}
        dir={statusEntry.text.value ? "ltr" : undefined}
        aria-keyshortcuts="S F4"
        maxLength={100}
        value={statusEntry.text.value}
        items={statusEntry.commands.value}
        keyOf={({ unit }) => unit.code}
        renderItem={({ unit, said }) => (
          <>
            <div class="entry">
              <UnitEntry unit={unit} now={desk.clock.now()} />
            </div>
            <b>{statusEntry.describe(said)}</b>
          </>
        )}
        remark={statusEntry.remark.value}
        onEdit={(text) => (statusEntry.text.value = text)}
        onChoose={(command) => void statusEntry.run(command)}
        onEnter={() => void statusEntry.runIfUnambiguous()}
      />
    </div>
  );
}

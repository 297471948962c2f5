import { mdiCrosshairsGps } from "@mdi/js";
import type { JSX } from "preact";
import { Checkbox, type Option, Select, TextField } from "../../../shared/components/fields";
import { Icon } from "../../../shared/components/icon";
import { formatNumber } from "../../../shared/i18n/format";
import { termKeys } from "../../../shared/i18n/terms";
import { localized, term, translate } from "../../../shared/i18n/translate";
import { scenarioTitle } from "../../../shared/model/incident";
import type { CallForm } from "../../state/call_form";
import { type PanelProps, useFocusRequests } from "../common";

function ScenarioSelect({ form }: { form: CallForm }): JSX.Element {
  const medicalFirst = [...form.scenarios.value].sort((a, b) => Number(b.medical) - Number(a.medical));
  const optionsByGroup = new Map<string, Option[]>();
  for (const scenario of medicalFirst) {
    const group = localized(scenario, "group");
    const option = { value: scenario.scenario, text: scenarioTitle(scenario) };
    optionsByGroup.set(group, [...(optionsByGroup.get(group) ?? []), option]);
  }
  return (
    <Select
      id="call-scenario"
      label={translate("choose_scenario")}
      value={form.scenarioId.value}
      options={[{ value: "", text: translate("choose_scenario") }]}
      groups={[...optionsByGroup].map(([label, options]) => ({ label, options }))}
      onSelect={(id) => form.chooseScenario(id)}
    />
  );
}

function RemovableTag({ text, onRemove }: { text: string; onRemove: () => void }): JSX.Element {
  return (
    <button type="button" class="tag" onClick={onRemove}>
      {`${text} ×`}
    </button>
  );
}

const needText = (need: string) => need.replace(/^1 (\w+)$/, (_, role: string) => `+ ${term("role", role)}`);

export function CallFields({ desk }: PanelProps): JSX.Element {
  useFocusRequests(desk, "call-place", "call-scenario");
  const { dispatch } = desk;
  const { form } = dispatch;
  const scenario = form.scenario.value;
  return (
    <fieldset id="call" disabled={dispatch.isClosed.value}>
      <p id="call-hint" class="warning">
        {!form.place.value && translate(form.placeText.value ? "bad_position" : "click_place")}
      </p>
      <div class="row">
        <TextField
          id="call-place"
          dir="ltr"
          hint={translate("lat_lon")}
          maxLength={50}
          value={form.placeText.value}
          onEdit={(text) => form.type("placeText", text)}
          onCommit={() => dispatch.finishTyping()}
        />
        <button
          id="call-aim"
          aria-pressed={form.clickTarget.value === "place"}
          onClick={() => form.toggleClickTarget("place")}
        >
          <Icon path={mdiCrosshairsGps} />
          <span>{translate("from_map")}</span>
        </button>
      </div>
      <ScenarioSelect form={form} />
      <div class="row">
        <TextField
          id="call-floors"
          hint={translate("floors")}
          inputMode="numeric"
          maxLength={3}
          hidden={scenario?.medical ?? false}
          value={form.floors.value}
          onEdit={(text) => form.type("floors", text)}
          onCommit={() => dispatch.finishTyping()}
        />
        <Select
          id="call-extra"
          label={translate("add_need")}
          value=""
          options={[
            { value: "", text: translate("add_need") },
            ...termKeys("role").map((role) => ({ value: role, text: term("role", role) })),
          ]}
          onSelect={(role: string) => form.addNeed(role)}
        />
        <button
          id="call-stage"
          hidden={!scenario?.staged}
          aria-pressed={form.clickTarget.value === "stage"}
          onClick={() => form.toggleClickTarget("stage")}
        >
          {translate("click_stages")}
        </button>
      </div>
      <div id="call-facts">
        {scenario?.facts.map((offered) => (
          <Checkbox
            key={offered.fact}
            name={offered.fact}
            checked={form.facts.value.includes(offered.fact)}
            onToggle={(holds) => form.setFact(offered.fact, holds)}
          >
            {localized(offered, "title")}
          </Checkbox>
        ))}
        {form.extraNeeds.value.map((need, index) => (
          <RemovableTag text={needText(need)} onRemove={() => form.removeNeed(index)} />
        ))}
        {form.stages.value.map((_, index) => (
          <RemovableTag
            text={translate("stage", formatNumber(index + 1))}
            onRemove={() => form.removeStage(index)}
          />
        ))}
      </div>
      <div class="row">
        <TextField
          id="call-address"
          hint={translate("address")}
          maxLength={500}
          value={form.address.value}
          onEdit={(text) => (form.address.value = text)}
        />
        <TextField
          id="call-note"
          hint={translate("note")}
          maxLength={1500}
          value={form.note.value}
          onEdit={(text) => (form.note.value = text)}
        />
      </div>
    </fieldset>
  );
}

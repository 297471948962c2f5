import type { ComponentChildren, JSX } from "preact";
import { Combobox } from "../../../shared/components/combobox";
import { Checkbox, Select, TextField } from "../../../shared/components/fields";
import { formatNumber } from "../../../shared/i18n/format";
import { termKeys } from "../../../shared/i18n/terms";
import { localized, term } from "../../../shared/i18n/translate";
import { type Scenario, scenarioTitle } from "../../../shared/model/incident";
import { translate } from "../../phrases";
import { type CallForm, maxAddressLength } from "../../state/call/call_form";
import { otherScenario } from "../../state/call/scenario_search";
import { type PanelProps, useFocusRequests } from "../common";
import { PlaceField } from "./place_field";

const priorities = [1, 2, 3, 4, 5];
const usualRoles = ["rescue", "fire", "ambulance", "aerial", "hazmat"];

function ScenarioOption({ scenario }: { scenario: Scenario }): JSX.Element {
  return (
    <span class="suggested-scenario">
      <span>
        <b>{localized(scenario, "group")}:</b> {localized(scenario, "situation")}
      </span>
      {scenario.common_rank !== null && <small>{translate("common")}</small>}
    </span>
  );
}

function ScenarioField({ form }: { form: CallForm }): JSX.Element {
  const chosen = form.scenario.value;
  const { search } = form.values.value.scenario;
  const suggestions = form.scenarioSuggestions.value;
  // The first suggestion is the one that Enter takes, and Enter in a filled field must change nothing.
  const items = chosen ? [chosen, ...suggestions.filter((other) => other !== chosen)] : suggestions;
  return (
    <Combobox
      id="call-scenario"
      hint={translate("choose_scenario")}
      maxLength={200}
      opensOnFocus
      value={chosen ? scenarioTitle(chosen) : search}
      items={items}
      keyOf={({ scenario }) => scenario}
      renderItem={(scenario) => <ScenarioOption scenario={scenario} />}
      remark={items.length === 0 && translate("loading")}
      onEdit={(text) => form.typeScenario(text)}
      onChoose={({ scenario }) => form.chooseScenario(scenario)}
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

function needText(need: string): string {
  const [, count = "1", role = need] = /^(\d+) (\w+)/.exec(need) ?? [];
  return `+ ${formatNumber(Number(count))} ${term("role", role)}`;
}

function Facts({ form }: { form: CallForm }): JSX.Element {
  const { facts, extraNeeds, stages } = form.values.value;
  const scenario = form.scenario.value;
  return (
    <div id="call-facts">
      {scenario?.scenario === otherScenario && (
        <div id="call-needs">
          <small>{translate("choose_needs")}</small>
          {usualRoles.map((role) => (
            <button
              key={role}
              type="button"
              class="small"
              data-role={role}
              onClick={() => form.addNeed(role)}
            >
              {term("role", role)}
            </button>
          ))}
        </div>
      )}
      {scenario?.facts.map((offered) => (
        <Checkbox
          key={offered.fact}
          name={offered.fact}
          checked={facts.includes(offered.fact)}
          onToggle={(holds) => form.setFact(offered.fact, holds)}
        >
          {localized(offered, "title")}
        </Checkbox>
      ))}
      {extraNeeds.map((need, index) => (
        <RemovableTag text={needText(need)} onRemove={() => form.removeNeed(index)} />
      ))}
      {scenario?.staged && (
        <button
          id="call-stage"
          class="small"
          aria-pressed={form.clickTarget.value === "stage"}
          onClick={() => form.toggleClickTarget("stage")}
        >
          {translate("click_stages")}
        </button>
      )}
      {stages.map((_, index) => (
        <RemovableTag
          text={translate("stage", formatNumber(index + 1))}
          onRemove={() => form.removeStage(index)}
        />
      ))}
    </div>
  );
}

function Measures({ desk }: PanelProps): JSX.Element {
  const { form, advice } = desk.dispatch;
  const priority = form.priority.value;
  return (
    <div class="row">
      {(["floors", "height"] as const).map((name) => (
        <label key={name} class="measure" hidden={form.scenario.value?.medical ?? false}>
          <small>{translate(name)}</small>
          <TextField
            id={`call-${name}`}
            inputMode="decimal"
            maxLength={5}
            value={form.values.value[name]}
            onEdit={(text) => form.typeMeasure(name, text)}
            onCommit={() => advice.finishTyping()}
          />
        </label>
      ))}
      <Select
        id="call-priority"
        label={translate("priority")}
        value={String(priority ?? "")}
        options={[
          ...(priority ? [] : [{ value: "", text: translate("priority") }]),
          ...priorities.map((number) => ({
            value: String(number),
            text: translate("priority_number", formatNumber(number)),
          })),
        ]}
        onSelect={(text) => form.set("priority", text)}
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
    </div>
  );
}

/** `afterPlace` stands above the scenario, so that the list of scenarios does not cover it. */
export function CallFields({
  desk,
  afterPlace,
}: PanelProps & { afterPlace?: ComponentChildren }): JSX.Element {
  useFocusRequests(desk, "call-place", "call-scenario");
  const { form } = desk.dispatch;
  const { address, callerName, callerPhone } = form.values.value;
  return (
    <div id="call">
      <PlaceField form={form} />
      {afterPlace}
      <ScenarioField form={form} />
      <Measures desk={desk} />
      <Facts form={form} />
      <TextField
        id="call-address"
        hint={translate("crew_address")}
        maxLength={maxAddressLength}
        keepsOrder
        value={address}
        onEdit={(text) => form.set("address", text)}
      />
      <div class="row">
        <TextField
          id="call-name"
          hint={translate("caller_name")}
          maxLength={100}
          value={callerName}
          onEdit={(text) => form.set("callerName", text)}
        />
        <TextField
          id="call-phone"
          hint={translate("caller_phone")}
          dir={callerPhone ? "ltr" : undefined}
          inputMode="tel"
          maxLength={30}
          value={callerPhone}
          onEdit={(text) => form.set("callerPhone", text)}
        />
      </div>
    </div>
  );
}

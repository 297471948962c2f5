import type { JSX } from "preact";
import { Checkbox, Select, TextField } from "../../../shared/components/fields";
import { ErrorMessage, UserText } from "../../../shared/components/text";
import { formatDate, formatDigits, formatTime } from "../../../shared/i18n/format";
import { termKeys } from "../../../shared/i18n/terms";
import { term } from "../../../shared/i18n/translate";
import type { IncidentSummary } from "../../../shared/model/incident";
import { isolate } from "../../../shared/util/text";
import { historyText } from "../../phrases/history";
import { type PanelProps, useFocusRequests } from "../common";
import { titleOf } from "../incident_parts";
import { ToolHeading } from "../tool_heading";

function SearchForm({ desk }: PanelProps): JSX.Element {
  useFocusRequests(desk, "history-words");
  const { search } = desk.history;
  const { q, unit, outcome } = search.fields;
  const outcomes = termKeys("outcome").map((value) => ({ value, text: term("outcome", value) }));
  return (
    <form
      class="fields"
      aria-label={historyText("search")}
      onSubmit={(event) => {
        event.preventDefault();
        void search.search();
      }}
    >
      <TextField
        id="history-words"
        hint={historyText(desk.canDispatch.value ? "private_words" : "words")}
        maxLength={200}
        keepsOrder
        value={q.value}
        onEdit={(text) => (q.value = text)}
      />
      <div class="row">
        {(["from", "to"] as const).map((field) => (
          <label>
            {historyText(field)}
            <input
              id={`history-${field}`}
              dir="ltr"
              maxLength={40}
              autocomplete="off"
              placeholder={isolate(historyText("example", formatDate(desk.clock.now())))}
              value={search.fields[field].value}
              onInput={({ currentTarget }) => (search.fields[field].value = currentTarget.value)}
            />
          </label>
        ))}
      </div>
      <div class="row">
        <TextField
          id="history-unit"
          hint={historyText("unit_code")}
          maxLength={60}
          keepsOrder
          value={unit.value}
          onEdit={(text) => (unit.value = text)}
        />
        <Select
          id="history-outcome"
          label={historyText("outcome")}
          value={outcome.value}
          options={[{ value: "", text: historyText("any_outcome") }, ...outcomes]}
          onSelect={(value) => (outcome.value = value)}
        />
      </div>
      <div class="row">
        <Checkbox
          name="near"
          checked={search.isNearCentre.value}
          onToggle={(isOn) => (search.isNearCentre.value = isOn)}
        >
          {historyText("near_centre")}
        </Checkbox>
        <button id="history-search" class="primary">
          {historyText("search")}
        </button>
      </div>
    </form>
  );
}

/** Says what an incident was, where and when it was, and how it ended. */
export function Description({ incident }: { incident: IncidentSummary }): JSX.Element {
  return (
    <>
      <b>{titleOf(incident)}</b>
      <span>
        <UserText text={incident.address ?? ""} />
      </span>
      <small>
        {formatTime(Date.parse(incident.time))}
        {incident.outcome && ` · ${term("outcome", incident.outcome)}`}{" "}
        {incident.state === "open" && <span class="warning-badge">{historyText("still_open")}</span>}
      </small>
    </>
  );
}

export function SearchView({ desk }: PanelProps): JSX.Element {
  const { search } = desk.history;
  const found = search.found.value;
  const isEmpty = found?.incidents.length === 0;
  return (
    <>
      <ToolHeading desk={desk} tool="history" title={historyText("history")} />
      <SearchForm desk={desk} />
      <div class="scroll">
        <div class="messages">
          <ErrorMessage id="history-error" message={search.error.value} />
        </div>
        <ul id="history-list" class="results">
          {found?.incidents.map((incident) => (
            <li key={incident.id} data-incident={incident.id}>
              <b class="number" data-priority={incident.priority}>
                {formatDigits(String(incident.id))}
              </b>
              <button
                type="button"
                class="link summary"
                onClick={() => desk.history.showIncident(String(incident.id))}
              >
                <Description incident={incident} />
              </button>
            </li>
          ))}
        </ul>
        <p id="history-remark" class="empty-note" role="status">
          {search.isLoading.value ? historyText("loading") : isEmpty && historyText("nothing")}
        </p>
        <button id="history-more" type="button" hidden={!found?.next} onClick={() => void search.loadMore()}>
          {historyText("more")}
        </button>
      </div>
    </>
  );
}

import { mdiCloudCheckOutline, mdiCloudOffOutline, mdiLogout } from "@mdi/js";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { TextField } from "../../shared/components/fields";
import { LanguageButton, ThemeButton } from "../../shared/components/header_parts";
import { Icon, IconButton } from "../../shared/components/icon";
import { OfflineNotice } from "../../shared/components/offline_notice";
import { ErrorMessage, UserText, Warnings } from "../../shared/components/text";
import { formatNumber } from "../../shared/i18n/format";
import { describeFailure, type Message } from "../../shared/i18n/translate";
import { ApiError } from "../../shared/util/api";
import { isolateCode } from "../../shared/util/text";
import { translate } from "../phrases";
import type { Tab } from "../state/inspector";
import type { PanelProps } from "./common";
import { InspectionPanel } from "./form";
import { HydrantChoices } from "./hydrants";
import { RecordedInspections } from "./recorded";
import { Scanner } from "./scanner";

function Header({ inspector }: PanelProps): JSX.Element {
  const [problem, setProblem] = useState<Message | null>(null);
  const name = inspector.userName.value;
  const isWaiting = inspector.outbox.waiting.value.length > 0;
  const signOut = () => {
    if (isWaiting) {
      setProblem(
        () => () => (inspector.outbox.waiting.value.length > 0 ? translate("send_before_sign_out") : ""),
      );
      return;
    }
    inspector.signOut().then(
      () => location.assign("/signin?next=/inspect"),
      (failure: unknown) => setProblem(() => () => describeFailure(failure)),
    );
  };
  return (
    <header>
      <div class="title-bar">
        <h1>
          {translate("title")}
          {name !== null && (
            <small>
              <UserText text={name} />
            </small>
          )}
        </h1>
        <ThemeButton />
        <LanguageButton />
        <IconButton
          id="sign-out"
          icon={mdiLogout}
          label={translate("sign_out")}
          hidden={name === null}
          onClick={signOut}
        />
      </div>
      <Connection inspector={inspector} />
      {problem?.() && <ErrorMessage id="sign-out-error" message={problem} />}
    </header>
  );
}

function Connection({ inspector }: PanelProps): JSX.Element {
  const failure = inspector.outbox.failure.value ?? inspector.contactFailure.value;
  const waitingCount = inspector.outbox.waiting.value.length;
  let text = translate("out_of_coverage");
  if (failure === undefined) text = translate("connecting");
  else if (failure === null) text = translate("connected");
  else if (failure instanceof ApiError) text = describeFailure(failure);
  return (
    <p id="connection" class="facts apart" role="status" data-connected={String(failure === null)}>
      <span class="state">
        <Icon path={failure === null ? mdiCloudCheckOutline : mdiCloudOffOutline} />
        {text}
      </span>
      {waitingCount > 0 && (
        <strong id="waiting">{translate("waiting_count", formatNumber(waitingCount))}</strong>
      )}
    </p>
  );
}

/** Says how far the last inspection has got. A refused one has its own notice. */
function SavedNotice({ inspector }: PanelProps): JSX.Element {
  const code = inspector.lastSaved.value;
  const { waiting, refused } = inspector.outbox;
  const isWaiting = waiting.value.some(({ body }) => body.code === code);
  const isShown = code !== null && (isWaiting || !refused.value.some(({ body }) => body.code === code));
  return (
    <p id="saved" class={isWaiting ? "warning" : "success"} role="status">
      {isShown && translate(isWaiting ? "saved_waiting" : "saved_sent", isolateCode(code))}
    </p>
  );
}

function Home({ inspector }: PanelProps): JSX.Element {
  const { tab, searchText, outbox } = inspector;
  const isSearching = searchText.value.trim() !== "";
  const refusedCount = outbox.refused.value.length;
  const overdueCount = inspector.overdue.value.length;
  const showTab = (name: Tab) => {
    searchText.value = "";
    tab.value = name;
  };
  return (
    <>
      <SavedNotice inspector={inspector} />
      {refusedCount > 0 && (
        <button id="show-refused" class="error" onClick={() => showTab("recorded")}>
          {translate("refused_count", formatNumber(refusedCount))}
        </button>
      )}
      <Scanner inspector={inspector} />
      <TextField
        id="search"
        type="search"
        value={searchText.value}
        hint={translate("search")}
        maxLength={100}
        onEdit={(text) => (searchText.value = text)}
        onKeyDown={({ key }) => {
          if (key === "Enter") inspector.openCode(searchText.value);
        }}
      />
      <nav class="buttons">
        {(["nearest", "overdue", "recorded"] as const).map((name) => (
          <button
            id={`tab-${name}`}
            aria-pressed={!isSearching && tab.value === name}
            onClick={() => showTab(name)}
          >
            {translate(name)}
            {name === "overdue" && overdueCount > 0 && (
              <span class="warning-badge">{formatNumber(overdueCount)}</span>
            )}
          </button>
        ))}
      </nav>
      {tab.value === "recorded" && !isSearching ? (
        <RecordedInspections inspector={inspector} />
      ) : (
        <HydrantChoices key={tab.value} inspector={inspector} />
      )}
    </>
  );
}

export function InspectorPage({ inspector }: PanelProps): JSX.Element {
  const { draft } = inspector.form;
  return (
    <>
      <Header inspector={inspector} />
      <main>
        <OfflineNotice isDurable={inspector.outbox.isDurable.value} />
        {!inspector.list.isKept.value && <Warnings texts={[translate("list_not_kept")]} />}
        {draft ? <InspectionPanel inspector={inspector} draft={draft} /> : <Home inspector={inspector} />}
      </main>
    </>
  );
}

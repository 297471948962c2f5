import { mdiFileUpload } from "@mdi/js";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Checkbox } from "../../../shared/components/fields";
import { Icon } from "../../../shared/components/icon";
import { UserText } from "../../../shared/components/text";
import { formatNumber } from "../../../shared/i18n/format";
import { term } from "../../../shared/i18n/translate";
import { isolate } from "../../../shared/util/text";
import { say, sayIfKnown } from "../../i18n/phrases";
import { type ImportForm, megabytes, type Report } from "../../state/import_form";
import { Failure, Notice, type SectionProps } from "../parts";
import { Choices, Columns } from "./choices";
import { BadRows, Counts, Preview } from "./report";

function FileChooser({ form }: { form: ImportForm }): JSX.Element {
  const file = form.file.value;
  const mostBytes = form.limits.data.value?.most_bytes;
  const choose = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    const chosen = input.files?.[0];
    if (chosen) form.chooseFile(chosen);
    // Without this, choosing the same file again after mending it would not count as a change.
    input.value = "";
  };
  const drop = ({ dataTransfer }: DragEvent) => {
    if (dataTransfer?.files[0]) form.chooseFile(dataTransfer.files[0]);
  };
  return (
    <label class="drop" onDrop={drop}>
      <Icon path={mdiFileUpload} />
      <span>
        <strong>{file ? <UserText text={file.name} /> : say("choose_file")}</strong>
        <small>
          {file ? say("another_file") : say(form.fields.value.length > 0 ? "table_formats" : "map_formats")}{" "}
          {mostBytes !== undefined && say("upload_limit", megabytes(mostBytes))}
        </small>
      </span>
      <input
        id="import-file"
        class="unseen"
        type="file"
        disabled={form.stage.value === "importing"}
        onChange={choose}
      />
    </label>
  );
}

function Progress({ form }: { form: ImportForm }): JSX.Element {
  const share = form.sentShare.value;
  const doing = say(form.stage.value === "importing" ? "importing" : "checking");
  const text = share < 1 ? say("sending", formatNumber(Math.floor(100 * share))) : doing;
  return (
    <span class="progress">
      {share < 1 ? (
        <progress key="sending" aria-label={text} value={share} />
      ) : (
        <progress aria-label={text} />
      )}
      {text}
    </span>
  );
}

/** This bar stays in view, so that the counts are beside the button that applies them. */
function Decision({ form }: { form: ImportForm }): JSX.Element {
  const report = form.report.value;
  const isIdle = form.stage.value === "idle";
  const isCurrent = form.isPreviewCurrent.value;
  return (
    <div class="decision">
      {isIdle ? (
        report && isCurrent && <Counts counts={report.counts} badCount={report.bad_count} />
      ) : (
        <Progress form={form} />
      )}
      {report && isCurrent && report.bad_count > 0 && (
        <Checkbox
          name="skip-bad"
          checked={form.skipsBad.value}
          onToggle={(isOn) => (form.skipsBad.value = isOn)}
        >
          {say("skip_bad")}
        </Checkbox>
      )}
      {isIdle && !isCurrent && (
        <button id="import-preview" onClick={() => void form.preview()}>
          {say("preview_again")}
        </button>
      )}
      <button
        id="import-apply"
        class="primary"
        disabled={!form.canImport.value}
        onClick={() => void form.import()}
      >
        {say("apply_import")}
      </button>
    </div>
  );
}

function Imported({ admin, report }: SectionProps & { report: Report }): JSX.Element {
  const isAsset = "unchanged" in report.counts && !["incidents", "personnel"].includes(report.layer);
  return (
    <div id="import-done" class="block">
      <Notice text={say("imported", isolate(admin.imports.file.value?.name ?? ""))} />
      <Counts counts={report.counts} badCount={report.bad_count} />
      <div class="buttons">
        {report.layer === "roads" && (
          <a class="button primary" href="#import/basemap">
            {say("also_basemap")}
          </a>
        )}
        {report.layer === "incidents" && (
          <a class="button primary" href="#dispatch">
            {say("calibration")}
          </a>
        )}
        {isAsset && (
          <a class="button" href={`#assets/${report.layer}`}>
            {say("see_assets")}
          </a>
        )}
        <a class="button" href="#start">
          {say("back_to_steps")}
        </a>
      </div>
    </div>
  );
}

export function ImportSection({ admin }: SectionProps): JSX.Element {
  const form = admin.imports;
  useEffect(() => void form.loadLimits(), []);
  const report = form.report.value;
  const isOpen = form.file.value !== null && !report?.imported;
  return (
    <>
      <Failure message={form.limits.failure.value} />
      <div class="tabs" role="group" aria-label={say("file_holds")}>
        {form.limits.data.value?.layers.map(({ name }) => (
          <a class="button" href={`#import/${name}`} aria-current={name === form.layer.value}>
            {term("layer", name)}
          </a>
        ))}
      </div>
      <p class="hint">{sayIfKnown(`needs_${form.layer.value}`)}</p>
      <FileChooser form={form} />
      {report?.imported && <Imported admin={admin} report={report} />}
      <div id="import-failure">
        <Failure message={form.failure.value} />
      </div>
      {isOpen && (
        <fieldset class="side-by-side" disabled={form.stage.value === "importing"}>
          {form.fields.value.length > 0 && (
            <div class="stack">
              <Choices form={form} />
              <Columns form={form} />
            </div>
          )}
          {report && <Preview view={admin.map} report={report} isOutdated={!form.isPreviewCurrent.value} />}
        </fieldset>
      )}
      {report && <BadRows report={report} />}
      {isOpen && <Decision form={form} />}
    </>
  );
}

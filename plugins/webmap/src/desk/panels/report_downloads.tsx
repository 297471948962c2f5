import "../styles/report_downloads.css";
import { mdiClose, mdiFileDownloadOutline } from "@mdi/js";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Dialog } from "../../shared/components/dialog";
import { Checkbox, Select, TextField } from "../../shared/components/fields";
import { IconButton } from "../../shared/components/icon";
import { ErrorMessage } from "../../shared/components/text";
import { describeFailure, term, translator } from "../../shared/i18n/translate";
import {
  hasPeriod,
  ReportDownloadState,
  type ReportGroup,
  reportGroups,
  type ReportName,
} from "../state/report_download";
import type { PanelProps } from "./common";

const translate = translator({
  title: ["دریافت گزارش", "Download a report"],
  close: ["بستن", "Close"],
  report: ["گزارش", "Report"],
  by: ["به تفکیک", "Total by"],
  code: ["محدوده", "Only"],
  code_hint: [
    "همه؛ یا کد استان، شهرداری، کلان‌منطقه یا ناحیه",
    "All; or a province, municipality, region or zone",
  ],
  from: ["از تاریخ", "From"],
  to: ["تا تاریخ", "To"],
  persian: [
    "عنوان‌های فارسی، تاریخ شمسی و برگهٔ راست‌به‌چپ",
    "Persian headings, Jalali dates and a right-to-left sheet",
  ],
  xlsx: ["دریافت فایل اکسل", "Download XLSX"],
  csv: ["دریافت فایل متنی", "Download CSV"],
  busy: ["گزارش در حال آماده شدن است…", "The report is being made…"],
  unit: ["واحد", "Unit"],
  station: ["ایستگاه یا پایگاه", "Station or base"],
  province: ["استان", "Province"],
  municipality: ["شهرداری", "Municipality"],
  region: ["کلان‌منطقهٔ اورژانس", "EMS region"],
  zone: ["ناحیهٔ اورژانس", "EMS zone"],
  scenario: ["نوع حادثه", "Kind of incident"],
  day: ["روز", "Day"],
  month: ["ماه", "Month"],
  all: ["بدون تفکیک (جمع کل)", "One total"],
});

/** The browser may start to read the file some time after the click. */
const linkLifeMs = 60_000;

async function download(state: ReportDownloadState, format: "xlsx" | "csv"): Promise<void> {
  const file = await state.fetchFile(format);
  if (!file) return;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file.content);
  link.download = file.name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), linkLifeMs);
}

function ReportForm({ state }: { state: ReportDownloadState }): JSX.Element {
  const fields = state.fields.value;
  const groups: readonly ReportGroup[] = reportGroups[fields.report];
  const failure = state.failure.value;
  const textField = (name: "code" | "from" | "to", hint?: string) => (
    <label>
      <span>{translate(name)}</span>
      <TextField
        id={`report-${name}`}
        value={fields[name]}
        hint={hint}
        maxLength={200}
        onEdit={(text) => state.change({ [name]: text })}
      />
    </label>
  );
  return (
    <div class="report-form">
      <label>
        <span>{translate("report")}</span>
        <Select
          id="report-name"
          label={translate("report")}
          value={fields.report}
          options={(Object.keys(reportGroups) as ReportName[]).map((value) => ({
            value,
            text: term("report", value),
          }))}
          onSelect={(report) => state.chooseReport(report)}
        />
      </label>
      {groups.length > 0 && (
        <label>
          <span>{translate("by")}</span>
          <Select
            id="report-by"
            label={translate("by")}
            value={fields.by}
            options={groups.map((value) => ({ value, text: translate(value) }))}
            onSelect={(by) => state.change({ by })}
          />
        </label>
      )}
      {textField("code", translate("code_hint"))}
      {hasPeriod(fields.report) && textField("from")}
      {hasPeriod(fields.report) && textField("to")}
      <Checkbox
        name="persian"
        checked={fields.isPersian}
        onToggle={(isPersian) => state.change({ isPersian })}
      >
        {translate("persian")}
      </Checkbox>
      <ErrorMessage id="report-error" message={failure === null ? null : () => describeFailure(failure)} />
      <p role="status">{state.isBusy.value && translate("busy")}</p>
      <div class="report-buttons">
        {(["xlsx", "csv"] as const).map((format) => (
          <button
            id={`report-${format}`}
            class={format === "xlsx" ? "primary" : ""}
            disabled={state.isBusy.value}
            onClick={() => void download(state, format)}
          >
            {translate(format)}
          </button>
        ))}
      </div>
    </div>
  );
}

/** A button for the header, with the dialog that it opens. */
export function ReportDownloads({ desk }: PanelProps): JSX.Element {
  const state = useMemo(() => new ReportDownloadState(), []);
  const close = () => (state.isOpen.value = false);
  return (
    <>
      <IconButton
        id="open-reports"
        icon={mdiFileDownloadOutline}
        label={translate("title")}
        onClick={() => state.open(desk.clock.now())}
      />
      <Dialog id="report-downloads" label={translate("title")} isOpen={state.isOpen.value} onClose={close}>
        <h2>
          {translate("title")}
          <IconButton
            id="report-close"
            class="borderless"
            icon={mdiClose}
            label={translate("close")}
            onClick={close}
          />
        </h2>
        <ReportForm state={state} />
      </Dialog>
    </>
  );
}

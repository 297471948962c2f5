import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Option, Select } from "../../../shared/components/fields";
import { UserText } from "../../../shared/components/text";
import { formatDigits, formatNumber } from "../../../shared/i18n/format";
import { localized, term, translate } from "../../../shared/i18n/translate";
import { isolateCode } from "../../../shared/util/text";
import { say } from "../../i18n/phrases";
import type { Choice, CodeClass, Column, ImportForm } from "../../state/import_form";
import { Card, Labelled, Table, TextBox } from "../parts";

/** These zones cover Iran. */
const utmZones = [38, 39, 40, 41];

/** Returns the name of a coordinate system in the page's language, if it is one of the usual ones. */
export function nameOfCrs(crs: string): string {
  const zone = /^(?:EPSG:326|WGS 84 \/ UTM zone )(\d\d)N?\b/.exec(crs)?.[1];
  if (zone) return say("utm_zone", formatNumber(Number(zone)));
  return /^(EPSG:4326|WGS 84( \(.*\))?)$/.test(crs) ? say("degrees") : crs;
}

interface ChoiceProps {
  form: ImportForm;
  name: Choice;
  label: string;
}

function ChoiceBox({ form, name, label }: ChoiceProps): JSX.Element {
  return (
    <TextBox
      id={`import-${name}`}
      label={label}
      dir="ltr"
      value={form.choices.value[name]}
      onEdit={(text) => form.choose(name, text)}
      onCommit={() => void form.preview()}
    />
  );
}

/** With `other`, the list ends with a choice that opens a box for typing any value. */
function ChoiceList({
  options,
  other,
  ...props
}: ChoiceProps & { options: Option[]; other?: string }): JSX.Element {
  const { form, name, label } = props;
  const [wantsOther, setWantsOther] = useState(false);
  const value = form.choices.value[name];
  const all = [{ value: "", text: say("automatic") }, ...options];
  const isOther = other !== undefined && (wantsOther || !all.some((option) => option.value === value));
  const select = (chosen: string) => {
    setWantsOther(chosen === "/other");
    if (chosen === "/other") return;
    form.choose(name, chosen);
    void form.preview();
  };
  if (other) all.push({ value: "/other", text: say("other") });
  return (
    <>
      <Labelled label={label}>
        <Select
          id={`import-${name}-list`}
          label={label}
          value={isOther ? "/other" : value}
          options={all}
          onSelect={select}
        />
      </Labelled>
      {isOther && <ChoiceBox {...props} label={other} />}
    </>
  );
}

function classOption(each: CodeClass): Option {
  const wrench = each.special_wrench ? translate("comma") + term("field", "special_wrench") : "";
  return { value: each.digits, text: formatDigits(`${each.digits}: ${localized(each, "name")}`) + wrench };
}

export function Choices({ form }: { form: ImportForm }): JSX.Element {
  const sheets = form.reading.value?.sheets ?? [];
  const fields = form.fields.value;
  const systems = ["EPSG:4326", ...utmZones.map((zone) => `EPSG:326${zone}`)];
  const encodings = [
    { value: "UTF-8", text: say("unicode") },
    { value: "Windows-1256", text: say("windows_persian") },
  ];
  return (
    <Card id="import-choices" title={say("how_to_read")}>
      <div class="fields">
        {sheets.length > 1 ? (
          <ChoiceList
            form={form}
            name="sheet"
            label={say("sheet")}
            options={sheets.map((text) => ({ value: text, text }))}
          />
        ) : (
          !form.report.value &&
          form.failure.value && <ChoiceBox form={form} name="sheet" label={say("sheet")} />
        )}
        {fields.includes("lat") && (
          <ChoiceList
            form={form}
            name="crs"
            label={term("field", "crs")}
            options={systems.map((value) => ({ value, text: nameOfCrs(value) }))}
            other={say("epsg_number")}
          />
        )}
        <ChoiceList
          form={form}
          name="encoding"
          label={say("encoding")}
          options={encodings}
          other={say("encoding_name")}
        />
      </div>
      {["stations", "hydrants", "units"].includes(form.layer.value) && (
        <>
          <p class="hint">{say("codes_hint", isolateCode("کش-001"), isolateCode("M-6"))}</p>
          <div class="fields">
            <ChoiceBox form={form} name="assign_codes" label={say("code_prefix")} />
            {form.classes.value.length > 0 && (
              <ChoiceList
                form={form}
                name="class"
                label={say("class_of_new")}
                options={form.classes.value.map(classOption)}
                other={say("class_digits")}
              />
            )}
          </div>
        </>
      )}
    </Card>
  );
}

export function Columns({ form }: { form: ImportForm }): JSX.Element | null {
  const columns = form.reading.value?.columns ?? [];
  if (columns.length === 0) return null;
  const cells = (column: Column) => {
    const field = form.fieldOf(column);
    const names = new Set([...form.fields.value, field]);
    names.delete("");
    let unused = say(column.extra ? "extra_column" : "unused_column");
    if (!form.report.value) unused = say("automatic");
    else if (field) unused = say("no_field");
    const options = [
      { value: "", text: unused },
      ...[...names].map((value) => ({ value, text: term("field", value) })),
    ];
    return [
      <UserText text={column.heading} />,
      <Select
        name={column.heading}
        label={column.heading || say("column")}
        value={field}
        options={options}
        onSelect={(chosen) => form.chooseField(column, chosen)}
      />,
      column.unit && <UserText text={term("measure", nameOfCrs(column.unit))} />,
    ];
  };
  return (
    <Card id="import-columns" title={say("columns")}>
      <Table
        label={say("columns")}
        headings={[say("column"), say("becomes"), say("read_in")]}
        rows={columns}
        cells={cells}
      />
      {Object.keys(form.columnMap.value).length > 0 && (
        <button onClick={() => form.resetColumns()}>{say("reset_columns")}</button>
      )}
    </Card>
  );
}

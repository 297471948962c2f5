import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { Checkbox, Select } from "../../../shared/components/fields";
import { Code, UserText } from "../../../shared/components/text";
import { termKeys } from "../../../shared/i18n/terms";
import { term, translate } from "../../../shared/i18n/translate";
import { explain, type Explanation, meaningOf } from "../../../shared/model/codes";
import { type Feature, textOf, verticesOf } from "../../../shared/model/features";
import { isolate, isolateCode, splitList } from "../../../shared/util/text";
import { say, sayIfKnown } from "../../i18n/phrases";
import type { AssetChange, AssetEditor } from "../../state/asset_editor";
import { type AssetField, type AssetPage, type AssetSchema, valueOf } from "../../state/asset_list";
import { boundsOf } from "../../state/map_view";
import { Remote } from "../../state/task";
import { useRemote } from "../hooks";
import {
  Card,
  ConfirmButton,
  Failure,
  Labelled,
  MapBox,
  Notice,
  type SectionProps,
  Table,
  TextBox,
  When,
} from "../parts";
import { FieldValue, fixedValues } from "./value";

interface EditorProps {
  editor: AssetEditor;
}

function Box({
  editor,
  name,
  label,
  isNumber,
}: EditorProps & { name: string; label: string; isNumber?: boolean }): JSX.Element {
  return (
    <TextBox
      id={`asset-${name}`}
      label={label}
      dir={isNumber || ["code", "phone", "crew"].includes(name) ? "ltr" : undefined}
      inputMode={isNumber ? "decimal" : undefined}
      value={editor.text(name)}
      onEdit={(text) => editor.edit(name, text)}
    />
  );
}

function List({
  editor,
  name,
  options,
}: EditorProps & { name: string; options: { value: string; text: string }[] }): JSX.Element {
  const value = editor.text(name);
  const all = [{ value: "", text: "—" }, ...options];
  // An import may have stored a value that the list lacks, such as a station that is not registered.
  if (!all.some((option) => option.value === value)) all.push({ value, text: isolateCode(value) });
  return (
    <Labelled label={term("field", name)}>
      <Select
        id={`asset-${name}`}
        label={term("field", name)}
        value={value}
        options={all}
        onSelect={(chosen) => editor.edit(name, chosen)}
      />
    </Labelled>
  );
}

/** Returns the assets of a layer that are in use, as the options of a list. */
export function useAssetOptions(layer: string): { value: string; text: string }[] {
  const assets = useRemote<AssetPage>(`/api/v1/assets/${layer}?limit=10000`).data?.assets ?? [];
  return assets
    .filter(({ retired }) => !retired)
    .map((asset) => ({
      value: asset.code,
      text: `${isolateCode(asset.code)} ${isolate(textOf(valueOf(asset, "name")))}`,
    }));
}

function StationList({ editor }: EditorProps): JSX.Element {
  return <List editor={editor} name="station" options={useAssetOptions("stations")} />;
}

function Roles({ editor }: EditorProps): JSX.Element {
  const chosen = splitList(editor.text("roles"), ";");
  const toggle = (role: string, isOn: boolean) => {
    const others = chosen.filter((each) => each !== role);
    editor.edit("roles", (isOn ? [...others, role] : others).join(";"));
  };
  return (
    <fieldset class="roles">
      <legend>{term("field", "roles")}</legend>
      {[...new Set([...termKeys("role"), ...chosen])].map((role) => (
        <Checkbox name={role} checked={chosen.includes(role)} onToggle={(isOn) => toggle(role, isOn)}>
          {term("role", role)}
        </Checkbox>
      ))}
    </fieldset>
  );
}

function FieldInput({ editor, field: { name, type } }: EditorProps & { field: AssetField }): JSX.Element {
  if (name === "station") return <StationList editor={editor} />;
  if (name === "roles") return <Roles editor={editor} />;
  const values = type === "boolean" ? ["true", "false"] : fixedValues[name];
  if (values) {
    return (
      <List
        editor={editor}
        name={name}
        options={values.map((value) => ({ value, text: term("value", value) }))}
      />
    );
  }
  return <Box editor={editor} name={name} label={term("field", name)} isNumber={type !== "text"} />;
}

/** Says what a code means while it is typed, so that a wrong digit shows before it is saved for ever. */
function CodeMeaning({ code }: { code: string }): JSX.Element {
  const explanation = useMemo(() => new Remote<Explanation | null>(), []);
  useEffect(() => {
    const timer = setTimeout(() => void explanation.load(() => explain(code)), 400);
    return () => clearTimeout(timer);
  }, [code]);
  return <p class="hint">{explanation.data.value && meaningOf(explanation.data.value)}</p>;
}

function Place({ admin, schema }: SectionProps & { schema: AssetSchema }): JSX.Element {
  const { editor } = admin;
  const geometry = editor.place.value;
  const features = useMemo((): Feature[] => [{ type: "Feature", geometry, properties: {} }], [geometry]);
  const bounds = useMemo(() => boundsOf(features.flatMap(verticesOf)), [editor.stored.value]);
  const corners = editor.corners.value;
  const isPoint = schema.geometry === "point";
  let hint = say("click_to_place");
  if (!isPoint) hint = corners ? say("click_corners") : "";
  return (
    <Card id="asset-place" title={say("location")} hint={hint}>
      <MapBox
        view={admin.map}
        features={features}
        bounds={bounds}
        onClick={(position) => editor.clickMap(position)}
      />
      {isPoint ? (
        <div class="fields">
          <Box editor={editor} name="lat" label={translate("latitude")} isNumber />
          <Box editor={editor} name="lon" label={translate("longitude")} isNumber />
        </div>
      ) : (
        <button type="button" onClick={() => (editor.corners.value = corners?.slice(0, -1) ?? [])}>
          {say(corners ? "undo_corner" : "draw_again")}
        </button>
      )}
    </Card>
  );
}

function History({ editor }: EditorProps): JSX.Element {
  const cells = ({ time, actor, action, field, before, after }: AssetChange) => [
    <When time={time} />,
    <UserText
      text={actor === "api" || actor === "command line" ? say(actor) : actor.replace(/^import /, "")}
    />,
    sayIfKnown(`change_${action}`) ?? action,
    field && (
      <UserText
        text={field === "location" ? say("location") : term("field", field.replace(/^extra\./, ""))}
      />
    ),
    field && <FieldValue field={field} value={before} />,
    field && <FieldValue field={field} value={after} />,
  ];
  return (
    <Card id="asset-history" title={say("history")}>
      <Failure message={editor.history.failure.value} />
      <Table
        label={say("history")}
        headings={[say("time"), say("who"), say("what"), say("field"), say("before"), say("after")]}
        rows={editor.history.data.value && [...editor.history.data.value.changes].reverse()}
        cells={cells}
      />
    </Card>
  );
}

function Actions({ editor, schema }: EditorProps & { schema: AssetSchema }): JSX.Element {
  const stored = editor.stored.value;
  return (
    <div class="decision">
      <Failure message={editor.task.failure.value} />
      <Notice text={editor.notice.value?.()} />
      {stored && editor.task.failure.value && (
        <button type="button" id="asset-reload" onClick={() => void editor.open(schema, stored.code)}>
          {say("read_again")}
        </button>
      )}
      <button type="button" id="asset-close" onClick={() => editor.close()}>
        {editor.isChanged.value ? translate("cancel") : say("back_to_list")}
      </button>
      {stored && !stored.retired && (
        <ConfirmButton
          name="retire"
          label={say("retire")}
          question={say("retire_question", isolateCode(stored.code))}
          onConfirm={() => void editor.setRetired(true)}
        />
      )}
      {stored?.retired ? (
        <button
          type="button"
          id="asset-restore"
          class="primary"
          onClick={() => void editor.setRetired(false)}
        >
          {say("restore")}
        </button>
      ) : (
        <button
          type="submit"
          id="asset-save"
          class="primary"
          disabled={!editor.isChanged.value || editor.task.isBusy.value}
        >
          {say("save")}
        </button>
      )}
    </div>
  );
}

export function Editor({ admin, schema }: SectionProps & { schema: AssetSchema }): JSX.Element {
  const { editor } = admin;
  const stored = editor.stored.value;
  const submit = (event: Event) => {
    event.preventDefault();
    void editor.save();
  };
  return (
    <form id="asset-editor" class="stack" onSubmit={submit}>
      <fieldset class="side-by-side" disabled={stored?.retired}>
        <section class="block">
          <h3>
            {term("item", schema.name)} {stored ? <Code code={stored.code} /> : say("new")}{" "}
            {stored?.retired && <span class="badge">{say("retired")}</span>}
          </h3>
          {!stored && <Box editor={editor} name="code" label={term("field", "code")} />}
          {!["hospitals", "zones"].includes(schema.name) && <CodeMeaning code={editor.text("code")} />}
          <div class="grid">
            {schema.fields.map((field) => (
              <FieldInput key={field.name} editor={editor} field={field} />
            ))}
            {Object.keys(stored?.extra ?? {}).map((name) => (
              <Box key={name} editor={editor} name={`extra.${name}`} label={name} />
            ))}
          </div>
        </section>
        {schema.geometry && <Place admin={admin} schema={schema} />}
      </fieldset>
      {stored && <History editor={editor} />}
      <Actions editor={editor} schema={schema} />
    </form>
  );
}

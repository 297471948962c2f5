import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { TextField } from "../../../shared/components/fields";
import { Code, UserText } from "../../../shared/components/text";
import { formatNumber } from "../../../shared/i18n/format";
import { term } from "../../../shared/i18n/translate";
import { say } from "../../i18n/phrases";
import { type Asset, type AssetList, type AssetSchema, pageSize, valueOf } from "../../state/asset_list";
import { Failure, type SectionProps, Table } from "../parts";
import { Editor } from "./editor";
import { labelledLayers, Labels } from "./labels";
import { FieldValue } from "./value";

/** The list has room for only the first few fields. */
const listedFields = 4;

function Paging({ list }: { list: AssetList }): JSX.Element | null {
  const page = list.page.data.value;
  if (!page || page.count === 0) return null;
  const offset = list.offset.value;
  const end = offset + page.assets.length;
  return (
    <div class="buttons">
      <span class="hint">
        {say("range_of", formatNumber(offset + 1), formatNumber(end), formatNumber(page.count))}
      </span>
      {!list.isSearch.value && page.count > pageSize && (
        <>
          <button disabled={offset === 0} onClick={() => list.turnTo(offset - pageSize)}>
            {say("previous")}
          </button>
          <button disabled={end >= page.count} onClick={() => list.turnTo(offset + pageSize)}>
            {say("next")}
          </button>
        </>
      )}
    </div>
  );
}

function AssetTable({ admin, schema }: SectionProps & { schema: AssetSchema }): JSX.Element {
  const list = admin.assets;
  const fields = schema.fields.slice(0, listedFields);
  const cells = (asset: Asset): ComponentChildren[] => [
    <span class="asset-code">
      {labelledLayers.includes(schema.name) && (
        <input
          type="checkbox"
          aria-label={say("label_for", asset.code)}
          checked={list.ticked.value.includes(asset.code)}
          onChange={({ currentTarget }) => list.tick(asset.code, currentTarget.checked)}
        />
      )}
      <button class="link" name={asset.code} onClick={() => void admin.editor.open(schema, asset.code)}>
        <Code code={asset.code} />
      </button>
      {asset.retired && <span class="badge">{say("retired")}</span>}
    </span>,
    ...fields.map(({ name }) => {
      const value = valueOf(asset, name);
      if (value !== null) return <FieldValue field={name} value={value} />;
      return (
        !asset.retired && ["station", "roles"].includes(name) && <span class="warning">{say("missing")}</span>
      );
    }),
  ];
  return (
    <Table
      label={term("layer", schema.name)}
      headings={["code", ...fields.map(({ name }) => name)].map((name) => term("field", name))}
      rows={list.page.data.value?.assets}
      empty={say(list.isSearch.value ? "no_match" : "no_assets")}
      keyOf={({ code }) => code}
      cells={cells}
    />
  );
}

export function AssetsSection({ admin }: SectionProps): JSX.Element {
  const { assets: list, editor } = admin;
  useEffect(() => void list.open(), []);
  const schema = list.schema.value;
  if (editor.schema.value) return <Editor admin={admin} schema={editor.schema.value} />;
  return (
    <>
      <div class="tabs" role="group" aria-label={say("assets")}>
        {list.schemas.data.value?.layers.map(({ name }) => (
          <a class="button" href={`#assets/${name}`} aria-current={name === list.layer.value}>
            <UserText text={term("layer", name)} />
          </a>
        ))}
      </div>
      <Failure message={list.schemas.failure.value ?? list.page.failure.value ?? editor.task.failure.value} />
      {schema && (
        <>
          <div id="asset-list" class="block">
            <div class="fields">
              <TextField
                id="asset-search"
                type="search"
                hint={say("search_assets")}
                maxLength={200}
                value={list.text.value}
                onEdit={(text) => list.search(text)}
              />
              <button id="asset-add" class="primary" onClick={() => editor.add(schema)}>
                {say("add")}
              </button>
              <a class="button" href={`#import/${schema.name}`}>
                {say("import")}
              </a>
            </div>
            <AssetTable admin={admin} schema={schema} />
            <Paging list={list} />
          </div>
          {labelledLayers.includes(schema.name) && <Labels list={list} />}
        </>
      )}
    </>
  );
}

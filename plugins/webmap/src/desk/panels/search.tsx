import { mdiMagnify } from "@mdi/js";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Entry, UnitEntry } from "../../shared/components/entry";
import { TextField } from "../../shared/components/fields";
import { Icon } from "../../shared/components/icon";
import { term, translate } from "../../shared/i18n/translate";
import { meaningOf } from "../../shared/model/codes";
import { textOf } from "../../shared/model/features";
import { assetSymbol } from "../../shared/symbols/catalogue";
import type { SearchResult } from "../state/search";
import type { PanelProps } from "./common";

function ResultEntry({ desk, result }: PanelProps & { result: SearchResult }): JSX.Element {
  const { item, feature, explanation } = result;
  const unit = item.layer === "units" && desk.fleet.unit(item.code);
  if (unit) return <UnitEntry unit={unit} now={desk.clock.time.value} />;
  return (
    <Entry
      symbol={assetSymbol(item.layer, feature?.properties ?? {})}
      code={item.code}
      name={explanation ? meaningOf(explanation) : textOf(feature?.properties.name)}
      afterCode={feature && <small>{term("item", item.layer)}</small>}
    />
  );
}

export function SearchBox({ desk }: PanelProps): JSX.Element {
  const { search } = desk;
  const results = search.results.value;
  const activeIndex = search.activeIndex.value;
  const remark = search.remark.value;
  const input = useRef<HTMLInputElement>(null);
  const list = useRef<HTMLDivElement>(null);

  // The text is selected after a choice, so that the next search or the next scanned label replaces it.
  useLayoutEffect(() => search.resultChosen.on(() => input.current?.select()), [search]);
  useLayoutEffect(() => {
    list.current?.children[activeIndex]?.scrollIntoView({ block: "nearest" });
  }, [results, activeIndex]);

  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      search.moveActive(event.key === "ArrowDown" ? 1 : -1);
    } else if (event.key === "Enter") {
      void search.chooseActive();
    } else if (event.key === "Escape" && search.text.value !== "") {
      search.setText("");
    } else {
      if (event.key === "Escape") input.current?.blur();
      return;
    }
    event.preventDefault();
  };

  return (
    <div class="search" role="search">
      <Icon path={mdiMagnify} />
      <TextField
        id="search"
        inputRef={input}
        hint={translate("search")}
        role="combobox"
        aria-controls="results"
        aria-expanded={search.isOpen.value}
        aria-activedescendant={results[activeIndex] ? `result-${activeIndex}` : undefined}
        aria-autocomplete="list"
        aria-keyshortcuts="/"
        spellcheck={false}
        keepsOrder
        maxLength={100}
        value={search.text.value}
        onEdit={(text) => search.setText(text)}
        onBlur={() => search.dismiss()}
        onKeyDown={onKeyDown}
      />
      {/* A click on a result must not take the focus, because that would close the results first. */}
      <div
        id="found"
        class="card"
        hidden={!search.isOpen.value}
        onMouseDown={(event) => event.preventDefault()}
      >
        <div ref={list} id="results" role="listbox" aria-label={translate("results")}>
          {results.map((result, index) => (
            <div
              id={`result-${index}`}
              class="entry"
              role="option"
              aria-selected={index === activeIndex}
              onClick={() => search.choose(result)}
            >
              <ResultEntry desk={desk} result={result} />
            </div>
          ))}
        </div>
        <p id="search-remark" class="empty-note" role="status">
          {remark && translate(remark)}
        </p>
      </div>
    </div>
  );
}

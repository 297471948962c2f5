import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { TextField, type TextFieldProps } from "./fields";

type FieldProps = Pick<
  TextFieldProps,
  "id" | "value" | "onEdit" | "maxLength" | "dir" | "onBlur" | "aria-keyshortcuts" | "aria-describedby"
>;

interface ComboboxProps<Item> extends FieldProps {
  hint: string;
  items: readonly Item[];
  /** Names an item. The name is also the option's `data-value`. */
  keyOf: (item: Item) => string;
  renderItem: (item: Item) => ComponentChildren;
  onChoose: (item: Item) => void;
  /** Takes Enter while the user has not moved to an item. Without it, Enter chooses the first item. */
  onEnter?: () => void;
  /** Is shown below the items, for example to say that nothing was found. */
  remark?: ComponentChildren;
  /** Shows the items as soon as the field has the focus, and selects its text so that typing replaces it. */
  opensOnFocus?: boolean;
}

/** A text field with suggestions below it, which are chosen with the arrow keys and Enter, or with a click. */
export function Combobox<Item>(props: ComboboxProps<Item>): JSX.Element {
  const { items, keyOf, renderItem, onChoose, onEnter, onEdit, onBlur, remark, opensOnFocus, ...field } =
    props;
  const input = useRef<HTMLInputElement>(null);
  const list = useRef<HTMLDivElement>(null);
  const [isWanted, setWanted] = useState(false);
  // The item is remembered by its name, so that it stays marked when the list changes around it.
  const [movedTo, setMovedTo] = useState<string | null>(null);
  const movedIndex = items.findIndex((item) => keyOf(item) === movedTo);
  const activeIndex = Math.max(0, movedIndex);
  const isOpen = isWanted && (items.length > 0 || !!remark);
  const hasOptions = isOpen && items.length > 0;

  useLayoutEffect(() => {
    if (hasOptions) list.current?.children[activeIndex]?.scrollIntoView({ block: "nearest" });
  }, [hasOptions, activeIndex]);

  const setOpen = (isNowWanted: boolean) => {
    setWanted(isNowWanted);
    setMovedTo(null);
  };
  const choose = (item: Item) => {
    setOpen(false);
    onChoose(item);
  };
  const move = (step: number) => {
    const item = items[isOpen ? (activeIndex + step + items.length) % items.length : 0];
    setWanted(true);
    if (item !== undefined) setMovedTo(keyOf(item));
  };
  const enter = () => {
    const item = items[activeIndex];
    if (onEnter && movedIndex < 0) onEnter();
    else if (isOpen && item !== undefined) choose(item);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "ArrowDown") move(1);
    else if (event.key === "ArrowUp") move(-1);
    else if (event.key === "Enter" && !event.ctrlKey) enter();
    else if (event.key === "Escape" && isOpen) setOpen(false);
    else return;
    event.preventDefault();
  };
  const openAndSelect = () => {
    if (!opensOnFocus || isWanted) return;
    setOpen(true);
    input.current?.select();
  };

  return (
    <div class="combobox">
      <TextField
        {...field}
        inputRef={input}
        role="combobox"
        aria-controls={`${field.id}-options`}
        aria-expanded={hasOptions}
        aria-activedescendant={hasOptions ? `${field.id}-option-${activeIndex}` : undefined}
        aria-autocomplete="list"
        spellcheck={false}
        keepsOrder
        onEdit={(text) => {
          setOpen(true);
          onEdit(text);
        }}
        onFocus={openAndSelect}
        onClick={openAndSelect}
        onBlur={() => {
          setOpen(false);
          onBlur?.();
        }}
        onKeyDown={onKeyDown}
      />
      {/* A click on an item must not take the focus, because that would close the list first. */}
      <div class="suggestions card" hidden={!isOpen} onMouseDown={(event) => event.preventDefault()}>
        <div
          ref={list}
          id={`${field.id}-options`}
          role="listbox"
          aria-label={field.hint}
          tabIndex={-1}
          hidden={!hasOptions}
        >
          {hasOptions &&
            items.map((item, index) => (
              <div
                key={keyOf(item)}
                id={`${field.id}-option-${index}`}
                role="option"
                data-value={keyOf(item)}
                aria-selected={index === activeIndex}
                onClick={() => choose(item)}
              >
                {renderItem(item)}
              </div>
            ))}
        </div>
        <p id={`${field.id}-remark`} class="empty-note" role="status">
          {remark}
        </p>
      </div>
    </div>
  );
}

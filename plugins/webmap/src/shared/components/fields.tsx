// These fields keep no value of their own. They show the value that they are given, and report each edit.
import type { AriaAttributes, JSX, Ref, TargetedEvent } from "preact";
import { markedOffset, readMarkedField, withDirectionMarks } from "../util/direction";

export interface TextFieldProps extends AriaAttributes {
  id: string;
  value: string;
  onEdit: (text: string) => void;
  /** Is called when the user presses Enter or leaves the field after an edit. */
  onCommit?: () => void;
  /** Is shown in the empty field, and names the field for screen readers. */
  hint?: string;
  maxLength: number;
  type?: "text" | "search";
  role?: "combobox";
  dir?: "ltr";
  inputMode?: "numeric" | "decimal" | "tel";
  /** Shows the groups of telephone numbers and codes in the order in which they were typed. */
  keepsOrder?: boolean;
  required?: boolean;
  hidden?: boolean;
  spellcheck?: boolean;
  inputRef?: Ref<HTMLInputElement>;
  onFocus?: () => void;
  onClick?: () => void;
  onBlur?: () => void;
  onKeyDown?: (event: KeyboardEvent) => void;
}

/** Returns the text of a field that shows direction marks, and puts the marks and the caret where they belong. */
function takeMarkedEdit(field: HTMLInputElement, textBefore: string, inputType: string): string {
  const shown = { text: field.value, caret: field.selectionStart ?? field.value.length };
  const { text, caret } = readMarkedField(shown, textBefore, inputType);
  const marked = withDirectionMarks(text);
  if (marked !== field.value) {
    const offset = markedOffset(marked, caret);
    field.value = marked;
    field.setSelectionRange(offset, offset);
  }
  return text;
}

export function TextField(props: TextFieldProps): JSX.Element {
  const { value, onEdit, onCommit, hint, inputRef, keepsOrder = false, ...attributes } = props;
  const readText = (field: HTMLInputElement, inputType: string) =>
    keepsOrder ? takeMarkedEdit(field, value, inputType) : field.value;
  // A tool that fills in forms may send a change event with no input event before it.
  const onChange = ({ currentTarget }: TargetedEvent<HTMLInputElement>) => {
    const text = readText(currentTarget, "");
    if (text !== value) onEdit(text);
    onCommit?.();
  };
  return (
    <input
      // Preact's types allow each role with certain input types only, and cannot check a variable pair.
      {...(attributes as object)}
      ref={inputRef}
      value={keepsOrder ? withDirectionMarks(value) : value}
      placeholder={hint}
      aria-label={hint}
      autocomplete="off"
      onInput={({ currentTarget, inputType }) => onEdit(readText(currentTarget, inputType))}
      onChange={onChange}
    />
  );
}

export interface Option<Value extends string = string> {
  value: Value;
  text: string;
}

interface SelectProps<Value extends string> {
  id?: string;
  name?: string;
  class?: string;
  dir?: "ltr";
  label: string;
  value: Value;
  options: Option<Value>[];
  /** These options follow the others, under their headings. */
  groups?: { label: string; options: Option<Value>[] }[];
  onSelect: (value: Value) => void;
}

function optionElements(options: Option[]): JSX.Element[] {
  // Preact leaves the attribute out when the value equals the text, and a selector could then not find the option.
  return options.map(({ value, text }) => (
    <option key={value} value={value} ref={(option) => option?.setAttribute("value", value)}>
      {text}
    </option>
  ));
}

export function Select<Value extends string>(props: SelectProps<Value>): JSX.Element {
  const { label, options, groups = [], onSelect, ...attributes } = props;
  return (
    <select
      {...attributes}
      aria-label={label}
      onChange={(event) => onSelect(event.currentTarget.value as Value)}
    >
      {optionElements(options)}
      {groups.map((group) => (
        <optgroup key={group.label} label={group.label}>
          {optionElements(group.options)}
        </optgroup>
      ))}
    </select>
  );
}

interface CheckboxProps {
  name?: string;
  checked: boolean;
  onToggle: (isChecked: boolean) => void;
  children: JSX.Element | string | (JSX.Element | string)[];
}

export function Checkbox({ name, checked, onToggle, children }: CheckboxProps): JSX.Element {
  return (
    <label>
      <input
        type="checkbox"
        name={name}
        checked={checked}
        onChange={(event) => onToggle(event.currentTarget.checked)}
      />
      {children}
    </label>
  );
}

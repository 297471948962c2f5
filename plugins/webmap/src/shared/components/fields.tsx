// These fields keep no value of their own. They show the value that they are given, and report each edit.
import type { AriaAttributes, JSX, Ref, TargetedEvent } from "preact";

interface TextFieldProps extends AriaAttributes {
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
  inputMode?: "numeric" | "decimal";
  required?: boolean;
  hidden?: boolean;
  spellcheck?: boolean;
  inputRef?: Ref<HTMLInputElement>;
  onBlur?: () => void;
  onKeyDown?: (event: KeyboardEvent) => void;
}

export function TextField({ onEdit, onCommit, hint, inputRef, ...attributes }: TextFieldProps): JSX.Element {
  // A tool that fills in forms may send a change event with no input event before it.
  const onChange = ({ currentTarget }: TargetedEvent<HTMLInputElement>) => {
    if (currentTarget.value !== attributes.value) onEdit(currentTarget.value);
    onCommit?.();
  };
  return (
    <input
      // Preact's types allow each role with certain input types only, and cannot check a variable pair.
      {...(attributes as object)}
      ref={inputRef}
      placeholder={hint}
      aria-label={hint}
      autocomplete="off"
      onInput={({ currentTarget }) => onEdit(currentTarget.value)}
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

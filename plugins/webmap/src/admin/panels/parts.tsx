// The pieces that every section is built from.
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Dialog } from "../../shared/components/dialog";
import { TextField } from "../../shared/components/fields";
import { formatTime } from "../../shared/i18n/format";
import { type Message, translate } from "../../shared/i18n/translate";
import type { Feature, LonLat } from "../../shared/model/features";
import { say } from "../i18n/phrases";
import type { Admin } from "../state/admin";
import type { Bounds, MapView } from "../state/map_view";
import type { Task } from "../state/task";

export interface SectionProps {
  admin: Admin;
}

interface CardProps {
  id: string;
  title: string;
  hint?: string;
  children?: ComponentChildren;
}

export function Card({ id, title, hint, children }: CardProps): JSX.Element {
  return (
    <section id={id} class="block">
      <h3>{title}</h3>
      {hint && <p class="hint">{hint}</p>}
      {children}
    </section>
  );
}

/** The element stays in the page while it is empty, so that screen readers announce a new message. */
export function Failure({ message }: { message: Message | null }): JSX.Element {
  return (
    <p class="error" role="alert">
      {message?.()}
    </p>
  );
}

export function Notice({ text }: { text: string | undefined }): JSX.Element {
  return (
    <p class="notice" role="status">
      {text}
    </p>
  );
}

export function Labelled({ label, children }: { label: string; children: ComponentChildren }): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      {children}
    </label>
  );
}

interface TextBoxProps {
  id: string;
  label: string;
  value: string;
  onEdit: (text: string) => void;
  onCommit?: () => void;
  dir?: "ltr";
  inputMode?: "numeric" | "decimal";
  required?: boolean;
}

export function TextBox({ label, ...field }: TextBoxProps): JSX.Element {
  return (
    <Labelled label={label}>
      <TextField {...field} maxLength={500} spellcheck={false} />
    </Labelled>
  );
}

interface FormProps {
  id: string;
  task: Task;
  action: string;
  onSubmit: () => Promise<unknown>;
  children?: ComponentChildren;
}

/** A row of fields with one button. A refusal is shown under it, and what was typed stays. */
export function Form({ id, task, action, onSubmit, children }: FormProps): JSX.Element {
  const submit = (event: Event) => {
    event.preventDefault();
    void task.run(onSubmit);
  };
  return (
    // The browser's own messages about empty fields would not be in the page's language.
    <form id={id} onSubmit={submit} noValidate>
      <div class="fields">
        {children}
        <button class="primary" type="submit" disabled={task.isBusy.value}>
          {task.isBusy.value ? say("working") : action}
        </button>
      </div>
      <Failure message={task.failure.value} />
    </form>
  );
}

interface TableProps<Row> {
  label: string;
  headings: string[];
  /** It is null until the rows have been loaded. */
  rows: readonly Row[] | null | undefined;
  empty?: string;
  cells: (row: Row) => ComponentChildren[];
  keyOf?: (row: Row) => string | number;
}

/** On a narrow screen each row becomes a small card, with the heading before each cell. */
export function Table<Row>({ label, headings, rows, empty, cells, keyOf }: TableProps<Row>): JSX.Element {
  if (!rows) return <p class="hint">{translate("loading")}</p>;
  if (rows.length === 0) return <p class="hint">{empty}</p>;
  return (
    <div class="table" tabIndex={0} role="group" aria-label={label}>
      <table>
        <thead>
          <tr>
            {headings.map((heading) => (
              <th scope="col">{heading || <span class="unseen">{say("actions")}</span>}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={keyOf?.(row) ?? index}>
              {cells(row).map((cell, column) => (
                <td data-heading={headings[column]}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function When({ time }: { time: string | null }): JSX.Element | null {
  return time ? <time dateTime={time}>{formatTime(Date.parse(time))}</time> : null;
}

/** Shows text that is for machines, such as a topic or a command, exactly as it is. */
export function Literal({ text }: { text: string }): JSX.Element {
  return <code dir="ltr">{text}</code>;
}

interface ConfirmProps {
  name: string;
  label: string;
  /** Says what will happen, and to what. */
  question: string;
  onConfirm: () => void;
}

/** A button for something that is hard to undo. It asks first, and Enter or Escape cancels. */
export function ConfirmButton({ name, label, question, onConfirm }: ConfirmProps): JSX.Element {
  const [isAsking, setAsking] = useState(false);
  const confirm = () => {
    setAsking(false);
    onConfirm();
  };
  return (
    <>
      <button type="button" class="danger" name={name} onClick={() => setAsking(true)}>
        {label}
      </button>
      {isAsking && (
        <Dialog id="question" label={label} isOpen onClose={() => setAsking(false)}>
          <p>{question}</p>
          <div class="buttons">
            <button type="button" onClick={() => setAsking(false)}>
              {translate("cancel")}
            </button>
            <button type="button" id="confirm" class="danger solid" onClick={confirm}>
              {label}
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}

interface MapBoxProps {
  view: MapView;
  features: readonly Feature[];
  /** The map moves whenever this is another object. */
  bounds: Bounds | null;
  onClick?: (position: LonLat) => void;
}

export function MapBox({ view, features, bounds, onClick }: MapBoxProps): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    view.box.value = box.current;
  }, []);
  useLayoutEffect(() => {
    view.features.value = features;
    view.onClick = onClick;
  });
  useLayoutEffect(() => {
    view.bounds.value = bounds && [...bounds];
  }, [bounds]);
  return (
    <div class={onClick ? "map-box clickable" : "map-box"}>
      <div ref={box} />
      {view.lacksWebGl.value && <p class="warning">{translate("no_webgl")}</p>}
      <small dir="auto">{view.attribution.value}</small>
    </div>
  );
}

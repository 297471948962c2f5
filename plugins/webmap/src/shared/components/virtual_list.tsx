import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";

/** This many rows are drawn above and below the view, so that scrolling shows no gap. */
const extraRows = 3;

/** A heading is lower than a row by this factor. */
const headingShare = 0.85;

/** These are pixels, as the browser has laid the list out. */
interface Viewport {
  top: number;
  height: number;
  rowHeight: number;
}

function measure(list: HTMLElement): Viewport {
  // The style sheet sets the list's line height to the height of a row, so that rows grow with the screen.
  const rowHeight = parseFloat(getComputedStyle(list).lineHeight);
  return { top: list.scrollTop, height: list.clientHeight, rowHeight };
}

function rowsMovedBy(key: string, rowsInPage: number): number | undefined {
  const steps: Partial<Record<string, number>> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: rowsInPage,
    PageUp: -rowsInPage,
    End: Infinity,
    Home: -Infinity,
  };
  return steps[key];
}

/** Returns where each row begins and where the last one ends, counted in heights of a row. */
function layOut(items: readonly string[], headings: VirtualListProps["headings"]): number[] {
  let headingCount = 0;
  const tops = items.map((item, index) => {
    if (headings?.has(item)) headingCount += 1;
    return index + headingCount * headingShare;
  });
  return [...tops, items.length + headingCount * headingShare];
}

interface VirtualListProps {
  id: string;
  label: string;
  shortcut?: string;
  /** Each item is a text that names one row, such as a code. */
  items: readonly string[];
  /** Holds a heading for each item that begins a group. */
  headings?: ReadonlyMap<string, unknown>;
  renderHeading?: (item: string) => ComponentChildren;
  selected: string | null;
  onSelect: (item: string) => void;
  renderRow: (item: string) => { attributes: Record<`data-${string}`, string>; content: ComponentChildren };
}

/** A list box that makes elements only for the rows in view, so that it can hold thousands. */
export function VirtualList(props: VirtualListProps): JSX.Element {
  const { id, items, headings, selected, onSelect } = props;
  const tops = useMemo(() => layOut(items, headings), [items, headings]);
  const list = useRef<HTMLDivElement>(null);
  const [{ top, height, rowHeight }, setViewport] = useState<Viewport>({ top: 0, height: 0, rowHeight: 1 });
  const selectedIndex = selected === null ? -1 : items.indexOf(selected);
  const topOf = (index: number) => (tops[index] ?? 0) * rowHeight;

  useLayoutEffect(() => {
    const element = list.current;
    if (!element) return;
    const observer = new ResizeObserver(() => setViewport(measure(element)));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  // Only a new selection or size scrolls the list. A change of the items must not move it while it is read.
  useLayoutEffect(() => {
    const element = list.current;
    if (!element || selectedIndex < 0) return;
    const rowTop = topOf(selectedIndex);
    const lowest = rowTop + rowHeight - element.clientHeight;
    element.scrollTop = Math.min(rowTop, Math.max(element.scrollTop, lowest));
    setViewport(measure(element));
  }, [selected, height]);

  const onKeyDown = (event: KeyboardEvent) => {
    const step = rowsMovedBy(event.key, Math.floor(height / rowHeight));
    if (step === undefined) return;
    event.preventDefault();
    const item = items[Math.max(0, Math.min(selectedIndex + step, items.length - 1))];
    if (item !== undefined) onSelect(item);
  };

  const firstInView = tops.findIndex((rowTop) => (rowTop + 1) * rowHeight > top);
  const first = Math.max(0, firstInView - extraRows);
  const end = Math.min(items.length, firstInView + Math.ceil(height / rowHeight) + extraRows);
  const rows = items.slice(first, end).flatMap((item, offset) => {
    const index = first + offset;
    const { attributes, content } = props.renderRow(item);
    const headingHeight = headingShare * rowHeight;
    const heading = headings?.has(item) && (
      <div
        key={`heading ${item}`}
        class="group-heading"
        aria-hidden="true"
        style={{ top: `${topOf(index) - headingHeight}px`, height: `${headingHeight}px` }}
      >
        {props.renderHeading?.(item)}
      </div>
    );
    const row = (
      <div
        {...attributes}
        key={item}
        id={`${id}-${index}`}
        class="entry"
        role="option"
        aria-posinset={index + 1}
        aria-setsize={items.length}
        aria-selected={index === selectedIndex}
        style={{ top: `${topOf(index)}px` }}
        onClick={() => onSelect(item)}
      >
        {content}
      </div>
    );
    return heading ? [heading, row] : [row];
  });
  const isSelectedDrawn = selectedIndex >= first && selectedIndex < end;
  return (
    <div
      ref={list}
      id={id}
      role="listbox"
      tabIndex={0}
      aria-label={props.label}
      aria-keyshortcuts={props.shortcut}
      aria-activedescendant={isSelectedDrawn ? `${id}-${selectedIndex}` : undefined}
      onScroll={({ currentTarget }) => setViewport(measure(currentTarget))}
      onKeyDown={onKeyDown}
    >
      <div class="rows" role="presentation" style={{ height: `${topOf(items.length)}px` }}>
        {rows}
      </div>
    </div>
  );
}

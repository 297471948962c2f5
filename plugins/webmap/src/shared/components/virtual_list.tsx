import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** This many rows are drawn above and below the view, so that scrolling shows no gap. */
const extraRows = 3;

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

interface VirtualListProps {
  id: string;
  label: string;
  shortcut?: string;
  /** Each item is a text that names one row, such as a code. */
  items: readonly string[];
  selected: string | null;
  onSelect: (item: string) => void;
  renderRow: (item: string) => { attributes: Record<`data-${string}`, string>; content: ComponentChildren };
}

/** A list box that makes elements only for the rows in view, so that it can hold thousands. */
export function VirtualList(props: VirtualListProps): JSX.Element {
  const { id, items, selected, onSelect } = props;
  const list = useRef<HTMLDivElement>(null);
  const [{ top, height, rowHeight }, setViewport] = useState<Viewport>({ top: 0, height: 0, rowHeight: 1 });
  const selectedIndex = selected === null ? -1 : items.indexOf(selected);

  useLayoutEffect(() => {
    const element = list.current;
    if (!element) return;
    const observer = new ResizeObserver(() => setViewport(measure(element)));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  // Only a new selection scrolls the list. A change of the items must not move it while the user reads it.
  useLayoutEffect(() => {
    const element = list.current;
    if (!element || selectedIndex < 0) return;
    const rowTop = selectedIndex * rowHeight;
    element.scrollTop = Math.min(rowTop, Math.max(element.scrollTop, rowTop + rowHeight - height));
    setViewport(measure(element));
  }, [selected]);

  const onKeyDown = (event: KeyboardEvent) => {
    const step = rowsMovedBy(event.key, Math.floor(height / rowHeight));
    if (step === undefined) return;
    event.preventDefault();
    const item = items[Math.max(0, Math.min(selectedIndex + step, items.length - 1))];
    if (item !== undefined) onSelect(item);
  };

  const first = Math.max(0, Math.floor(top / rowHeight) - extraRows);
  const end = Math.min(items.length, Math.ceil((top + height) / rowHeight) + extraRows);
  const rows = items.slice(first, end).map((item, offset) => {
    const index = first + offset;
    const { attributes, content } = props.renderRow(item);
    return (
      <div
        {...attributes}
        key={item}
        id={`${id}-${index}`}
        class="entry"
        role="option"
        aria-posinset={index + 1}
        aria-setsize={items.length}
        aria-selected={index === selectedIndex}
        style={{ top: `${index * rowHeight}px` }}
        onClick={() => onSelect(item)}
      >
        {content}
      </div>
    );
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
      <div class="rows" role="presentation" style={{ height: `${items.length * rowHeight}px` }}>
        {rows}
      </div>
    </div>
  );
}

import { element } from "../core/dom";

const spareRows = 3;

/** A list box that holds elements only for the rows in sight. */
export class VirtualList<Item> {
  private items: readonly Item[] = [];
  private readonly content = element("div", { class: "rows", role: "presentation" });
  private readonly rows = new Map<number, HTMLElement>();

  constructor(
    private readonly box: HTMLElement,
    private readonly draw: (row: HTMLElement, item: Item) => void,
    private readonly isChosen: (item: Item) => boolean,
    private readonly choose: (item: Item) => void,
  ) {
    box.append(this.content);
    box.addEventListener("scroll", () => this.render(), { passive: true });
    box.addEventListener("keydown", (event) => this.onKey(event));
    new ResizeObserver(() => this.render()).observe(box);
  }

  show(items: readonly Item[]): void {
    this.items = items;
    this.render();
  }

  scrollToChosen(): void {
    const place = this.items.findIndex(this.isChosen);
    if (place >= 0) {
      const [height, { scrollTop, clientHeight }] = [this.rowHeight(), this.box];
      this.box.scrollTop = Math.min(place * height, Math.max(scrollTop, (place + 1) * height - clientHeight));
    }
    this.render();
  }

  render(): void {
    const height = this.rowHeight();
    this.content.style.height = `${this.items.length * height}px`;
    const { scrollTop, clientHeight } = this.box;
    const first = Math.max(0, Math.floor(scrollTop / height) - spareRows);
    const end = Math.min(this.items.length, Math.ceil((scrollTop + clientHeight) / height) + spareRows);
    for (const [place, row] of this.rows) {
      if (place >= first && place < end) continue;
      row.remove();
      this.rows.delete(place);
    }
    this.box.removeAttribute("aria-activedescendant");
    this.items.slice(first, end).forEach((item, offset) => {
      const row = this.rows.get(first + offset) ?? this.addRow(first + offset);
      row.style.top = `${(first + offset) * height}px`;
      row.setAttribute("aria-setsize", `${this.items.length}`);
      row.setAttribute("aria-selected", String(this.isChosen(item)));
      if (this.isChosen(item)) this.box.setAttribute("aria-activedescendant", row.id);
      this.draw(row, item);
    });
  }

  /** The style sheet sets the list's line height to that of a row, so that rows grow with the screen. */
  private rowHeight(): number {
    return parseFloat(getComputedStyle(this.box).lineHeight);
  }

  private addRow(place: number): HTMLElement {
    const id = `${this.box.id}-${place}`;
    const row = element("div", { id, class: "entry", role: "option", "aria-posinset": `${place + 1}` });
    row.addEventListener("click", () => this.chooseAt(place));
    this.rows.set(place, row);
    this.content.append(row);
    return row;
  }

  private chooseAt(place: number): void {
    const item = this.items[Math.max(0, Math.min(place, this.items.length - 1))];
    if (item !== undefined) this.choose(item);
  }

  private onKey(event: KeyboardEvent): void {
    const page = Math.floor(this.box.clientHeight / this.rowHeight());
    const steps = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      End: Infinity,
      Home: -Infinity,
    };
    if (!(event.key in steps)) return;
    event.preventDefault();
    this.chooseAt(this.items.findIndex(this.isChosen) + steps[event.key as keyof typeof steps]);
  }
}

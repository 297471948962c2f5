import { randomId, type Stamp } from "./server_clock";

export interface Refusal {
  status: number;
  message: string;
  messageFa: string;
  reason: string;
}

export interface StoredItem<T> {
  /** It grows with each item of a queue, and is never used again. */
  sequence: number;
  stamp: Stamp;
  body: T;
  refusal?: Refusal;
}

export interface OutboxStorage<T> {
  /** A random name, which lasts as long as the numbering of the items does. */
  readonly queue: string;
  readonly isDurable: boolean;
  add(item: Omit<StoredItem<T>, "sequence">): Promise<StoredItem<T>>;
  /** Returns the items in order. */
  all(): Promise<StoredItem<T>[]>;
  replace(items: StoredItem<T>[]): Promise<void>;
  remove(sequences: number[]): Promise<void>;
}

export class MemoryStorage<T> implements OutboxStorage<T> {
  readonly queue = randomId();
  readonly isDurable = false;
  private readonly items = new Map<number, StoredItem<T>>();
  private lastSequence = 0;

  add(item: Omit<StoredItem<T>, "sequence">): Promise<StoredItem<T>> {
    const stored = { ...item, sequence: ++this.lastSequence };
    this.items.set(stored.sequence, stored);
    return Promise.resolve(stored);
  }

  all(): Promise<StoredItem<T>[]> {
    return Promise.resolve([...this.items.values()]);
  }

  replace(items: StoredItem<T>[]): Promise<void> {
    for (const item of items) this.items.set(item.sequence, item);
    return Promise.resolve();
  }

  remove(sequences: number[]): Promise<void> {
    for (const sequence of sequences) this.items.delete(sequence);
    return Promise.resolve();
  }
}

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error ?? new Error("the browser's database failed"));
  });
}

function openDatabase(name: string): Promise<IDBDatabase> {
  const opening = indexedDB.open(`didban.outbox.${name}`, 1);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("items", { keyPath: "sequence", autoIncrement: true });
    opening.result.createObjectStore("names").add(randomId(), "queue");
  };
  return resultOf(opening);
}

class IndexedStorage<T> implements OutboxStorage<T> {
  readonly isDurable = true;

  constructor(
    private readonly database: IDBDatabase,
    readonly queue: string,
  ) {}

  async add(item: Omit<StoredItem<T>, "sequence">): Promise<StoredItem<T>> {
    const request = await this.write((items) => items.add(item));
    return { ...item, sequence: request.result as number };
  }

  all(): Promise<StoredItem<T>[]> {
    const items = this.database.transaction("items").objectStore("items");
    return resultOf(items.getAll() as IDBRequest<StoredItem<T>[]>);
  }

  replace(changed: StoredItem<T>[]): Promise<void> {
    return this.write((items) => changed.forEach((item) => items.put(item)));
  }

  remove(sequences: number[]): Promise<void> {
    return this.write((items) => sequences.forEach((sequence) => items.delete(sequence)));
  }

  /** Returns once the change is on the disk, so that a flat battery cannot undo it. */
  private write<Result>(change: (items: IDBObjectStore) => Result): Promise<Result> {
    return new Promise((resolve, reject) => {
      const transaction = this.database.transaction("items", "readwrite", { durability: "strict" });
      const result = change(transaction.objectStore("items"));
      transaction.oncomplete = () => resolve(result);
      transaction.onabort = () => reject(transaction.error ?? new Error("the browser's database failed"));
    });
  }
}

/** Opens the outbox's database. If the browser allows none, the items last only as long as the page. */
export async function openStorage<T>(name: string): Promise<OutboxStorage<T>> {
  try {
    const database = await openDatabase(name);
    const names = database.transaction("names").objectStore("names");
    return new IndexedStorage(database, await resultOf(names.get("queue") as IDBRequest<string>));
  } catch {
    return new MemoryStorage();
  }
}

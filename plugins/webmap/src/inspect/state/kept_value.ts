/** A value that outlasts a reload, and may be too large for localStorage. */
export interface KeptValue<T> {
  /** Returns null if nothing is kept, or if the browser allows no storage. */
  read(): Promise<T | null>;
  /** Returns false if the browser did not store it. */
  write(value: T | null): Promise<boolean>;
}

function openValues(): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("didban.inspect", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("values");
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error ?? new Error("the browser's database failed"));
  });
}

async function transact<T>(
  mode: IDBTransactionMode,
  use: (values: IDBObjectStore) => IDBRequest<T>,
): Promise<T> {
  const database = await openValues();
  return new Promise<T>((resolve, reject) => {
    const transaction = database.transaction("values", mode);
    const request = use(transaction.objectStore("values"));
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error ?? new Error("the browser's database failed"));
  }).finally(() => database.close());
}

export function keptInBrowser<T>(name: string): KeptValue<T> {
  return {
    read: () =>
      transact("readonly", (values) => values.get(name) as IDBRequest<T | undefined>).then(
        (value) => value ?? null,
        () => null,
      ),
    write: (value) =>
      transact("readwrite", (values) => values.put(value, name)).then(
        () => true,
        () => false,
      ),
  };
}

import { useEffect, useMemo } from "preact/hooks";
import { get } from "../../shared/util/api";
import { Remote, Task } from "../state/task";

export interface Loaded<T> {
  data: T | null;
  failure: Remote<T>["failure"]["value"];
  reload: () => Promise<void>;
}

/** Reads an address when the component appears or the address changes, and then every `everyMs` if that is given. */
export function useRemote<T>(path: string, everyMs?: number): Loaded<T> {
  const remote = useMemo(() => new Remote<T>(), []);
  const reload = () => remote.load(() => get<T>(path));
  useEffect(() => {
    void reload();
    if (everyMs === undefined) return undefined;
    const timer = setInterval(() => void reload(), everyMs);
    return () => clearInterval(timer);
  }, [path]);
  return { data: remote.data.value, failure: remote.failure.value, reload };
}

export const useTask = (): Task => useMemo(() => new Task(), []);

export function saveFile(name: string, content: Blob): void {
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(content),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

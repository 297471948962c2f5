import { signal } from "@preact/signals-core";

/** A browser gives service workers, GPS, the camera and the wake lock only to HTTPS and to loopback. */
export type OfflineSupport = "preparing" | "ready" | "needs_https" | "unavailable";

export const offlineSupport = signal<OfflineSupport>("preparing");

/** Keeps the page's files in the browser. The page must be marked `offline` in build.js. */
export async function enableOffline(): Promise<void> {
  if (!isSecureContext) {
    offlineSupport.value = "needs_https";
    return;
  }
  const scope = `/${location.pathname.split("/")[1] ?? ""}`;
  try {
    if (navigator.serviceWorker.controller) offlineSupport.value = "ready";
    const { installing } = await navigator.serviceWorker.register(`${scope}/offline.js`, { scope });
    installing?.addEventListener("statechange", () => {
      if (installing.state === "redundant") noteFailure();
    });
    await navigator.serviceWorker.ready;
    offlineSupport.value = "ready";
  } catch {
    // This also happens in a private window, and when the phone does not trust the server's certificate.
    noteFailure();
  }
}

function noteFailure(): void {
  if (offlineSupport.value !== "ready") offlineSupport.value = "unavailable";
}

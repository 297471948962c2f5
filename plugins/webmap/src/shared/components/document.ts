import { effect } from "@preact/signals";
import type { Session } from "../model/session";
import type { Stream } from "../model/stream";
import { language, theme } from "../util/preferences";

/** Keeps the attributes of <html> and <body> current. Preact does not draw these, but the style sheets use them. */
export function bindDocumentAttributes(stream: Stream, session: Session): void {
  const { documentElement, body } = document;
  effect(() => {
    documentElement.lang = language.value;
    documentElement.dir = language.value === "fa" ? "rtl" : "ltr";
    documentElement.dataset.theme = theme.value;
  });
  effect(() => {
    body.dataset.health = stream.health.value;
    if (session.user.value) body.dataset.role = session.user.value.role;
  });
}

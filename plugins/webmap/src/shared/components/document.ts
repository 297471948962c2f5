import { effect } from "@preact/signals";
import type { Session } from "../model/session";
import type { Stream } from "../model/stream";
import { language, theme } from "../util/preferences";

/** Keeps the attributes of <html> current. Preact does not draw these, but the style sheets use them. */
export function bindLanguageAndTheme(): void {
  const { documentElement } = document;
  effect(() => {
    documentElement.lang = language.value;
    documentElement.dir = language.value === "fa" ? "rtl" : "ltr";
    documentElement.dataset.theme = theme.value;
  });
}

/** Does the same for <body> too, on a page that has a stream. */
export function bindDocumentAttributes(stream: Stream, session: Session): void {
  bindLanguageAndTheme();
  const { body } = document;
  effect(() => {
    body.dataset.health = stream.health.value;
    if (session.user.value) body.dataset.role = session.user.value.role;
  });
}

import { mdiCog, mdiLogout, mdiThemeLightDark } from "@mdi/js";
import type { JSX } from "preact";
import { formatClock, formatDay } from "../i18n/format";
import { translate } from "../i18n/translate";
import type { Clock } from "../model/clock";
import type { Session } from "../model/session";
import { language, theme } from "../util/preferences";
import { IconButton } from "./icon";
import { UserText } from "./text";

export function Brand({ subtitle }: { subtitle: string }): JSX.Element {
  return (
    <div class="brand">
      <img src="/map/icon.svg" alt="" />
      <h1>{translate("title")}</h1>
      <span>{subtitle}</span>
    </div>
  );
}

export function DateAndTime({ clock }: { clock: Clock }): JSX.Element {
  return (
    <div class="now">
      <span class="day">
        <span id="date">{formatDay(clock.time.value)}</span>
        <small>{translate("tehran_time")}</small>
      </span>
      <span id="clock">{formatClock(clock.time.value)}</span>
    </div>
  );
}

export function ThemeButton(): JSX.Element {
  const toggle = () => theme.set(theme.value === "dark" ? "light" : "dark");
  return (
    <IconButton id="theme" icon={mdiThemeLightDark} label={translate("switch_theme")} onClick={toggle} />
  );
}

export function LanguageButton(): JSX.Element {
  return (
    <button id="language" onClick={() => language.set(language.value === "fa" ? "en" : "fa")}>
      {translate("other_language")}
    </button>
  );
}

/** It opens another tab, so that a call that is being typed is not lost. */
export function AdminButton({ session }: { session: Session }): JSX.Element {
  return (
    <IconButton
      id="open-admin"
      icon={mdiCog}
      label={translate("open_admin")}
      hidden={session.user.value?.role !== "administrator"}
      onClick={() => window.open("/admin", "didban-admin")}
    />
  );
}

export function SignOutButton({ session }: { session: Session }): JSX.Element {
  const name = session.user.value?.name ?? null;
  return (
    <IconButton
      id="sign-out"
      icon={mdiLogout}
      label={translate("sign_out")}
      hidden={name === null}
      onClick={() => void session.signOut()}
    >
      <span id="user-name">
        <UserText text={name ?? ""} />
      </span>
    </IconButton>
  );
}

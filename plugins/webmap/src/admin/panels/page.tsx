import {
  mdiAccountKey,
  mdiAccountGroup,
  mdiCrosshairsGps,
  mdiFileUpload,
  mdiFireHydrant,
  mdiFlagCheckered,
  mdiHistory,
  mdiMessageAlert,
  mdiServer,
  mdiTimerCog,
} from "@mdi/js";
import type { JSX } from "preact";
import { ConnectionBadge, OutageBanner } from "../../shared/components/connection";
import { Brand, LanguageButton, SignOutButton, ThemeButton } from "../../shared/components/header_parts";
import { Icon } from "../../shared/components/icon";
import { say } from "../i18n/phrases";
import { type Section, sections } from "../state/admin";
import { AccountsSection } from "./accounts";
import { AssetsSection } from "./assets/section";
import { AuditSection } from "./audit";
import { CrewsSection } from "./crews";
import { DispatchSection } from "./dispatch";
import { ImportSection } from "./import/section";
import type { SectionProps } from "./parts";
import { RejectsSection } from "./rejects";
import { ServerSection } from "./server";
import { StartSection } from "./start";
import { TrackersSection } from "./trackers";

const contents: Record<Section, { icon: string; Content: (props: SectionProps) => JSX.Element }> = {
  start: { icon: mdiFlagCheckered, Content: StartSection },
  import: { icon: mdiFileUpload, Content: ImportSection },
  assets: { icon: mdiFireHydrant, Content: AssetsSection },
  trackers: { icon: mdiCrosshairsGps, Content: TrackersSection },
  rejects: { icon: mdiMessageAlert, Content: RejectsSection },
  crews: { icon: mdiAccountGroup, Content: CrewsSection },
  accounts: { icon: mdiAccountKey, Content: AccountsSection },
  dispatch: { icon: mdiTimerCog, Content: DispatchSection },
  audit: { icon: mdiHistory, Content: AuditSection },
  server: { icon: mdiServer, Content: ServerSection },
};

export function AdminPage({ admin }: SectionProps): JSX.Element {
  const current = admin.section.value;
  const { Content } = contents[current];
  return (
    <>
      <header>
        <Brand subtitle={say("administration")} />
        <ConnectionBadge stream={admin.stream} />
        <div class="switches">
          <a class="button" href="/map">
            {say("to_map")}
          </a>
          <ThemeButton />
          <LanguageButton />
          <SignOutButton session={admin.session} />
        </div>
      </header>
      <OutageBanner stream={admin.stream} clock={admin.clock} />
      <div class="layout">
        <nav aria-label={say("administration")}>
          {sections.map((section) => (
            <a href={`#${section}`} aria-current={section === current ? "page" : undefined}>
              <Icon path={contents[section].icon} />
              {say(section)}
            </a>
          ))}
        </nav>
        <main key={current} id={`section-${current}`} tabIndex={0}>
          <h2>{say(current)}</h2>
          <Content admin={admin} />
        </main>
      </div>
    </>
  );
}

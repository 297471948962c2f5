import type { JSX } from "preact";
import { CrewDevices } from "../../shared/components/crew_devices";
import { say } from "../i18n/phrases";
import { Card } from "./parts";

export function CrewsSection(): JSX.Element {
  return (
    <Card id="crews" title={say("crew_devices")} hint={say("crew_devices_hint")}>
      <CrewDevices />
    </Card>
  );
}

import type { JSX } from "preact";
import { CrewDevices } from "../../shared/components/crew_devices";
import { PersonnelRegister } from "../../shared/components/personnel_register";
import { say } from "../i18n/phrases";
import { Card } from "./parts";

export function CrewsSection(): JSX.Element {
  return (
    <>
      <Card id="crews" title={say("crew_devices")} hint={say("crew_devices_hint")}>
        <CrewDevices />
      </Card>
      <Card id="personnel" title={say("personnel")} hint={say("personnel_hint")}>
        <PersonnelRegister />
      </Card>
    </>
  );
}

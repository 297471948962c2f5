import type { Service } from "./model";

/** What a large button says. Each is a status, except `finished`, which is the radio code 10-24. */
export type Step =
  "en_route" | "on_scene" | "transporting" | "at_hospital" | "finished" | "at_base" | "available";

const missionStatuses = ["dispatched", "en_route", "on_scene", "transporting", "at_hospital"];

export const isOnRun = (status: string): boolean => missionStatuses.includes(status);

/** Returns the buttons for a status. The usual next step comes first. */
export function nextSteps(status: string, service: Service): Step[] {
  switch (status) {
    case "dispatched":
      return ["en_route"];
    case "en_route":
      return ["on_scene"];
    case "on_scene":
      return service === "ems" ? ["transporting", "finished"] : ["finished"];
    case "transporting":
      return ["at_hospital"];
    case "at_hospital":
      return ["finished"];
    case "at_base":
      return ["available"];
    case "available":
      return ["at_base"];
    default:
      return ["at_base", "available"];
  }
}

/**
 * Returns the status that the server will most likely give, for use until it has answered. Its own rules are in
 * data/status-transitions.csv, and its answer replaces this one.
 */
export function expectedStatus(status: string, signal: string | null, service: Service): string {
  if (signal === "at_base" || signal === "available") return status === "dispatched" ? status : signal;
  if (signal === null || signal === "no_patient" || status === "out_of_service") return status;
  const hasPatient = status === "transporting" || status === "at_hospital";
  switch (signal) {
    case "finished":
      return "available";
    case "handed_over":
      return "at_hospital";
    case "heading":
      if (hasPatient || status === "on_scene") return service === "ems" ? "transporting" : "available";
      return isOnRun(status) ? "en_route" : status;
    case "arrived":
      if (hasPatient) return "at_hospital";
      return isOnRun(status) ? "on_scene" : status;
    default:
      return signal;
  }
}

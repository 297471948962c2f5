import type { LonLat } from "../../../shared/model/features";
import type { Incident, IncidentSummary, Recommendation } from "../../../shared/model/incident";
import { get, send } from "../../../shared/util/api";
import type { IncidentFields } from "./call_values";
import type { Order } from "./unit_choices";

const incidentsPath = "/api/v1/incidents";

export function fetchIncident(id: number): Promise<Incident> {
  return get(`${incidentsPath}/${id}`);
}

/** With a stored incident, the recommendation counts the units that it already has. */
export function fetchRecommendation(
  call: IncidentFields,
  incident: Incident | null,
): Promise<Recommendation> {
  return get("/api/v1/recommendation", incident ? { ...call, incident: String(incident.id) } : call);
}

/** The server opens only one incident for a `requestId`, so the request is safe to repeat. */
export function createIncident(
  fields: IncidentFields,
  order: Order,
  callTime: number,
  requestId: string,
): Promise<Incident> {
  const time = new Date(callTime).toISOString();
  return send("POST", incidentsPath, { ...fields, ...order, time, request_id: requestId });
}

export function changeIncident(id: number, changes: IncidentFields): Promise<Incident> {
  const path = `${incidentsPath}/${id}`;
  const isEscalation = ["scenario", "facts", "extra"].some((name) => name in changes);
  return isEscalation ? send("POST", `${path}/escalate`, changes) : send("PATCH", path, changes);
}

export function sendUnits(id: number, order: Order): Promise<Incident> {
  return send("POST", `${incidentsPath}/${id}/units`, order);
}

export function appendNote(id: number, text: string, requestId: string): Promise<Incident> {
  return send("POST", `${incidentsPath}/${id}/notes`, { text, request_id: requestId });
}

/** Records another call about an open incident. */
export function joinCall(id: number, call: IncidentFields, requestId: string): Promise<Incident> {
  return send("POST", `${incidentsPath}/${id}/calls`, { ...call, request_id: requestId });
}

const unitPath = (id: number, code: string) => `${incidentsPath}/${id}/units/${encodeURIComponent(code)}`;

export function releaseUnit(id: number, code: string): Promise<Incident> {
  return send("DELETE", unitPath(id, code));
}

export function acknowledgeForUnit(id: number, code: string): Promise<Incident> {
  return send("POST", `${unitPath(id, code)}/acknowledge`);
}

/** Without a unit, the hospital is for all the ambulances of the incident. */
export function chooseHospital(id: number, hospital: string, unit?: string): Promise<Incident> {
  return send("POST", `${incidentsPath}/${id}/hospital`, { hospital, unit });
}

export function closeIncident(id: number, outcome: string): Promise<Incident> {
  return send("POST", `${incidentsPath}/${id}/close`, { outcome });
}

export function correctOutcome(id: number, outcome: string): Promise<Incident> {
  return send("PATCH", `${incidentsPath}/${id}`, { outcome });
}

/** Returns the latest closed incidents within 100 metres. */
export async function fetchEarlierIncidents([lon, lat]: LonLat): Promise<IncidentSummary[]> {
  const query = { near: `${lat},${lon}`, radius_m: "100", state: "closed", limit: "20" };
  return (await get<{ incidents: IncidentSummary[] }>("/api/v1/search/incidents", query)).incidents;
}

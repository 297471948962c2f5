import type { Incident, Recommendation } from "../../shared/model/incident";
import { get, send } from "../../shared/util/api";
import type { IncidentFields } from "./call_form";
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

/** Stores the changed fields, and then sends the units of the order, if it has any. */
export async function updateIncident(id: number, changes: IncidentFields, order: Order): Promise<Incident> {
  const path = `${incidentsPath}/${id}`;
  const isEscalation = ["scenario", "facts", "extra"].some((name) => name in changes);
  let incident: Incident;
  if (isEscalation) incident = await send("POST", `${path}/escalate`, changes);
  else incident = await send("PATCH", path, changes);
  return order.units.length > 0 ? send("POST", `${path}/units`, order) : incident;
}

export function releaseUnit(id: number, code: string): Promise<Incident> {
  return send("DELETE", `${incidentsPath}/${id}/units/${encodeURIComponent(code)}`);
}

export function closeIncident(id: number): Promise<Incident> {
  return send("POST", `${incidentsPath}/${id}/close`);
}

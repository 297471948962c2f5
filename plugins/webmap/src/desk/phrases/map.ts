import { translator } from "../../shared/i18n/translate";

/** Gives the texts of the map and its legend. */
export const mapText = translator({
  large_type: ["نوشته‌های درشت، برای نمایشگر دیواری", "Large type, for a wall"],
  choose: ["کدام‌یک؟", "Which one?"],
  more_here: ["و {} مورد دیگر؛ بزرگ‌نمایی کنید.", "and {} more; zoom in."],
  incident: ["حادثهٔ {}", "Incident {}"],
  waiting: ["منتظر", "waiting"],
  minutes: ["{} دقیقه", "{} min"],
  hours: ["{} ساعت", "{} h"],
  stage: ["م{}", "M{}"],
  osm_credit: ["© مشارکت‌کنندگان OpenStreetMap", "© OpenStreetMap contributors"],

  legend_incidents: ["حادثه (عدد: شمارهٔ حادثه)", "Incidents (with their numbers)"],
  priority: ["اولویت {}", "Priority {}"],
  legend_waiting: ["منتظر اعزام واحد", "Waiting for a unit"],
  legend_vehicles: ["نوع خودرو", "Kind of vehicle"],
  legend_stack: ["چند واحد در یک نقطه", "Several units at one place"],
  legend_closures: ["انسداد معبر", "Closed roads"],
  closure_active: ["بسته است", "Closed now"],
  closure_planned: ["بسته خواهد شد", "Will be closed"],
});

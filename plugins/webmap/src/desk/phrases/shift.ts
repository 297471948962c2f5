/** The texts of the queue, the board and the entry of statuses, in Persian and English. */
export const shiftPhrases = {
  waiting_calls: ["در انتظار اعزام: {}", "Waiting for a unit: {}"],
  running_incidents: ["در حال انجام: {}", "Running: {}"],
  no_incidents: ["حادثهٔ بازی نیست.", "No incident is open."],
  needs_another: ["واحد جایگزین لازم است", "Needs another unit"],
  no_unit_free: ["واحد آزاد نیست", "No unit is free"],
  unit_is_free: ["واحد آزاد هست", "A unit is free"],
  is_waiting: ["در انتظار اعزام", "Waiting for a unit"],
  call_count: ["{} تماس", "{} calls"],
  is_overdue: ["تأخیر", "Overdue"],
  minutes: ["{} دقیقه", "{} min"],
  hours: ["{} ساعت", "{} h"],
  days: ["{} روز", "{} d"],

  no_station: ["بدون ایستگاه", "No station"],
  free_of: ["{} آماده از {}", "{} of {} free"],
  time_in_status: ["مدت در این وضعیت", "Time in this status"],
  on_incident: ["در حادثهٔ {}", "On incident {}"],
  send_to: ["اعزام به حادثهٔ {}", "Send to incident {}"],
  divert_to: ["تغییر مأموریت به حادثهٔ {}", "Divert to incident {}"],

  command: ["ثبت وضعیت: واحد و کد بی‌سیم", "Log a status: M-6073 10-97"],
  command_no_unit: [
    "کد یا نام واحد را بنویسید، و سپس کد بی‌سیم یا وضعیت را.",
    "Type a unit's code or name, and then a radio code or a status.",
  ],
  command_no_status: [
    "پس از واحد، یک کد بی‌سیم یا نام یک وضعیت را بنویسید.",
    "After the unit, type a radio code or the name of a status.",
  ],
  command_ambiguous: ["به چند واحد می‌خورد؛ یکی را انتخاب کنید.", "Several units fit. Choose one."],
  other_radio_code: ["کد دیگر…", "Another code…"],
  radio_logged: ["ثبت شد: {}.", "Logged: {}."],
  status_now: ["وضعیت {}: {}", "{} is now: {}"],
  sound_blocked: [
    "صدای هشدار بسته است؛ برای فعال‌شدن کلیک کنید",
    "Alert sound is blocked: click to turn it on",
  ],
} as const;

// The audit log keeps what was asked of the server. This file says the same in the page's language.
import { formatDigits } from "../../shared/i18n/format";
import type { Translations } from "../../shared/i18n/terms";
import { term, translator } from "../../shared/i18n/translate";
import { isolate, isolateCode } from "../../shared/util/text";

/** In a key, a word in angle brackets stands for a value, and says how that value is written. */
const actions = {
  "sign in": ["ورود به سامانه", "Signed in"],
  "DELETE session": ["خروج از سامانه", "Signed out"],
  "POST imports <layer> <text>": ["ورود {} از فایل {}", "Imported {} from {}"],
  "POST accounts <text> <role>": ["ساخت حساب {} با نقش {}", "Added the account {} as {}"],
  "PATCH accounts/<text> password": ["تغییر گذرواژهٔ {}", "Changed the password of {}"],
  "PATCH accounts/<text> <role>": ["تغییر نقش {} به {}", "Changed the role of {} to {}"],
  "DELETE accounts/<text>": ["حذف حساب {}", "Removed the account {}"],
  "POST tokens <number> <text>": ["ساخت کلید دسترسی {} برای {}", "Made token {} for {}"],
  "DELETE tokens/<number>": ["ابطال کلید یا نشست {}", "Revoked token or session {}"],
  "POST credentials <code>": ["صدور گذرواژه برای ردیاب {}", "Issued credentials to {}"],
  "DELETE credentials/<code>": ["ابطال گذرواژهٔ ردیاب {}", "Revoked the credentials of {}"],
  "POST bindings <code> <code>": ["اتصال ردیاب {} به {}", "Bound {} to {}"],
  "DELETE bindings/<code>": ["جدا کردن ردیاب {}", "Unbound {}"],
  "DELETE devices/<code>": ["حذف شناسهٔ {} از نقشه", "Forgot {}"],
  "DELETE devices": ["حذف شناسه‌های خاموش از نقشه", "Forgot the silent identifiers"],
  "POST crew-devices": ["ساخت دعوت برای دستگاه پرسنل", "Invited a crew's device"],
  "DELETE crew-devices/<number>": ["ابطال دستگاه پرسنل {}", "Revoked crew device {}"],
  "join as device <number>": ["وصل شدن دستگاه پرسنل {}", "Joined as crew device {}"],
  "POST backups <text>": ["پشتیبان‌گیری", "Made a backup"],
  "GET backups/<text>": ["دریافت فایل پشتیبان", "Downloaded a backup"],
  "POST certificate <text>": ["ساخت گواهی برای {}", "Made a certificate for {}"],
  "POST calibration": ["تنظیم زمان‌های رسیدن", "Calibrated arrival times"],
  "DELETE calibration": ["بازگرداندن تنظیم زمان‌های رسیدن", "Undid a calibration"],
  "POST incidents": ["ثبت حادثه", "Opened an incident"],
  "POST incidents/<number>/units": ["اعزام به حادثهٔ {}", "Sent units to incident {}"],
  "DELETE incidents/<number>/units/<code>": ["حادثهٔ {}: آزاد کردن {}", "Incident {}: released {}"],
  "POST incidents/<number>/close": ["بستن حادثهٔ {}", "Closed incident {}"],
  "POST incidents/<number>/notes": ["یادداشت در حادثهٔ {}", "Added a note to incident {}"],
  "PUT hospitals/<code>/full": ["اعلام تکمیل ظرفیت {}", "Marked {} as full"],
  "DELETE hospitals/<code>/full": ["اعلام پذیرش دوبارهٔ {}", "Marked {} as open again"],
  "PUT units/<code>/crew": ["ثبت پرسنل {}", "Set the crew of {}"],
  "POST edits/<asset>": ["{}: ویرایش از نرم‌افزار نقشه", "{}: edited from QGIS"],
  "POST /collections/<asset>/items": ["{}: افزودن از نرم‌افزار نقشه", "{}: added from a GIS program"],
  "DELETE /collections/<asset>/items/<code>": ["{}: از رده خارج کردن {}", "{}: retired {}"],
  "<method> /collections/<asset>/items/<code>": ["{}: ویرایش {}", "{}: edited {}"],
  "<method> incidents/<number><rest>": ["تغییر حادثهٔ {}", "Changed incident {}"],
  "<method> closures<rest>": ["تغییر معابر بسته", "Changed a road closure"],
  "<method> personnel<rest>": ["تغییر فهرست پرسنل", "Changed the personnel register"],
  "POST inspections<rest>": ["ثبت بازدید شیر", "Recorded an inspection"],
  "POST events/<number>/acknowledge": ["تأیید هشدار {}", "Acknowledged alert {}"],
  "POST events/<number>/dismiss": ["اعلام نادرستی هشدار {}", "Dismissed alert {}"],
  "POST units/<code>/position": ["ثبت دستی موقعیت {}", "Placed {} by hand"],
  "POST units/<code>/status": ["ثبت وضعیت {}", "Set the status of {}"],
  "status of <code>: <rest>": ["ثبت وضعیت {}", "Set the status of {}"],
  "read the radio log of <code>": ["خواندن پیام‌های بی‌سیم {}", "Read the radio log of {}"],
  "POST <asset>/<code>/restore": ["{}: بازگرداندن {}", "{}: restored {}"],
  "POST <asset> <code>": ["{}: افزودن {}", "{}: added {}"],
  "PATCH <asset>/<code>": ["{}: ویرایش {}", "{}: edited {}"],
  "DELETE <asset>/<code>": ["{}: از رده خارج کردن {}", "{}: retired {}"],
} as const satisfies Record<string, Translations>;

const describe = translator(actions);

/** A value with no `write` is matched, but not shown. */
const values: Partial<Record<string, { pattern: string; write?: (value: string) => string }>> = {
  text: { pattern: ".+", write: isolate },
  code: { pattern: "[^/]+?", write: isolateCode },
  number: { pattern: "\\d+", write: formatDigits },
  layer: { pattern: "\\w+", write: (layer) => term("layer", layer) },
  asset: { pattern: "stations|hydrants|hospitals|units|zones", write: (layer) => term("layer", layer) },
  role: { pattern: "\\w+", write: (role) => term("account_role", role) },
  method: { pattern: "POST|PUT|PATCH|DELETE" },
  rest: { pattern: ".*" },
};

const rules = (Object.keys(actions) as (keyof typeof actions)[]).map((key) => ({
  key,
  kinds: [...key.matchAll(/<(\w+)>/g)].map((match) => values[match[1] ?? ""]),
  pattern: new RegExp(
    `^${key.replace(/<(\w+)>/g, (_, kind: string) => `(${values[kind]?.pattern ?? ""})`)}$`,
  ),
}));

/** Returns null for an action that is best shown as it was recorded, such as a command that somebody typed. */
export function describeAction(action: string): string | null {
  for (const { key, kinds, pattern } of rules) {
    const match = pattern.exec(action.replace(" /api/v1/", " "));
    if (match)
      return describe(key, ...kinds.flatMap((kind, index) => kind?.write?.(match[index + 1] ?? "") ?? []));
  }
  return null;
}

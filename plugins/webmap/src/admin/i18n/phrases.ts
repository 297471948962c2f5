import type { Translations } from "../../shared/i18n/terms";
import { translator } from "../../shared/i18n/translate";
import { accessPhrases } from "./access_phrases";
import { dataPhrases } from "./data_phrases";
import { serverPhrases } from "./server_phrases";

const pagePhrases = {
  administration: ["مدیریت", "Administration"],
  to_map: ["نقشهٔ عملیات", "Operations map"],
  start: ["راه‌اندازی", "Going live"],
  import: ["ورود فایل", "Import a file"],
  assets: ["تجهیزات و برچسب‌ها", "Assets and labels"],
  trackers: ["ردیاب‌ها", "Trackers"],
  rejects: ["پیام‌های ردشده", "Rejects"],
  crews: ["پرسنل و گوشی‌ها", "Crews"],
  accounts: ["حساب‌ها", "Accounts"],
  dispatch: ["قواعد اعزام", "Dispatch rules"],
  audit: ["سابقهٔ تغییرات", "Audit log"],
  server: ["سرور و پشتیبان", "Server and backup"],

  actions: ["کارها", "Actions"],
  working: ["در حال انجام…", "Working…"],
  done: ["انجام شد", "Done"],
  open: ["باز کردن", "Open"],
  time: ["زمان", "Time"],
  who: ["چه کسی", "Who"],
  what: ["کار", "What"],
  outcome: ["نتیجه", "Outcome"],
  cause: ["علت", "Cause"],
  before: ["پیش", "Before"],
  after: ["پس", "After"],
  created: ["زمان ساخت", "Made"],
  no_match: ["چیزی پیدا نشد.", "Nothing was found."],

  steps_done: [
    "{} گام از {} گام انجام شده است. گامی را که مرکز شما لازم ندارد رد کنید.",
    "{} of {} steps are done. Skip any that your centre does not need.",
  ],
  all_done: [
    "همهٔ گام‌ها انجام شده است. دیدبان برای اعزام آماده است.",
    "Every step is done. Didban is ready for dispatch.",
  ],
  next_step: ["گام بعدی", "Do this next"],
  step_administrator: ["حساب مدیر", "An administrator's account"],
  why_administrator: [
    "تا حسابی نباشد، هر کسی که پشت این رایانه است مدیر است.",
    "Until there is an account, anyone at this machine is an administrator.",
  ],
  step_roads: ["نقشهٔ معابر", "The road map"],
  why_roads: [
    "مسیر، زمان رسیدن و جست‌وجوی نشانی به آن نیاز دارند.",
    "Routes, arrival times and address search need it.",
  ],
  step_basemap: ["نقشهٔ پایه", "The basemap"],
  why_basemap: [
    "خیابان‌ها را بدون اینترنت نشان می‌دهد. از همان فایل معابر ساخته می‌شود.",
    "It shows the streets with no internet, and is made from the same file.",
  ],
  step_stations: ["ایستگاه‌ها و پایگاه‌ها", "Stations and bases"],
  why_stations: ["آن‌ها را پیش از واحدها وارد کنید.", "Import them before the units."],
  step_units: ["واحدها", "Units"],
  why_units: [
    "برای اعزام، هر واحد باید ایستگاه و نقش داشته باشد.",
    "Dispatch needs the station and the roles of each unit.",
  ],
  incomplete_units: ["{} واحد ایستگاه یا نقش ندارد.", "Units with no station or no role: {}."],
  step_hydrants: ["شیرهای آتش‌نشانی", "Hydrants"],
  why_hydrants: [
    "نزدیک‌ترین شیرهای سالم همراه هر اعزام پیشنهاد می‌شوند.",
    "The nearest working ones come with each recommendation.",
  ],
  step_hospitals: ["بیمارستان‌ها", "Hospitals"],
  why_hospitals: [
    "از فهرست خودتان یا از همان فایل معابر.",
    "Take them from your own list, or from the file of the road map.",
  ],
  step_dispatchers: ["حساب اپراتورهای اعزام", "Dispatchers' accounts"],
  why_dispatchers: [
    "برای هر نفر یک حساب بسازید تا معلوم باشد هر کار را چه کسی کرده است.",
    "Make one for each person, so that the log says who did what.",
  ],
  step_trackers: ["ردیاب‌ها", "Trackers"],
  why_trackers: [
    "برای هر ردیاب گذرواژه صادر کنید و آن را به واحدش متصل کنید. هنوز از هیچ واحدی پیامی نرسیده است.",
    "Issue credentials to each tracker, and bind it to its unit. No unit has been heard yet.",
  ],
  no_credentials: ["هیچ ردیابی گذرواژهٔ معتبر ندارد.", "No tracker has valid credentials."],
  step_backup: ["نخستین پشتیبان", "The first backup"],
  why_backup: [
    "پشتیبان بگیرید و آن را روی رایانهٔ دیگری نگه دارید.",
    "Make one, and keep it on another machine.",
  ],
} as const satisfies Record<string, Translations>;

const phrases = { ...pagePhrases, ...dataPhrases, ...accessPhrases, ...serverPhrases };

export const say = translator(phrases);

/** This is for a key that the server chooses, which a newer server may add to. */
export const sayIfKnown = (key: string): string | undefined =>
  Object.hasOwn(phrases, key) ? say(key as keyof typeof phrases) : undefined;

import { translator } from "../shared/i18n/translate";

const phrases = {
  title: ["بازدید شیرها", "Hydrant inspection"],
  sign_out: ["خروج", "Sign out"],
  send_before_sign_out: [
    "پیش از خروج، بازدیدهای در صف باید ارسال شوند.",
    "The waiting inspections must be sent before you sign out.",
  ],
  connecting: ["در حال اتصال…", "Connecting…"],
  connected: ["متصل به مرکز", "Connected"],
  out_of_coverage: ["بیرون از پوشش؛ می‌توانید ادامه دهید", "Out of coverage; you can go on working"],
  waiting_count: ["{} بازدید در صف ارسال", "{} waiting to be sent"],
  refused_count: ["{} بازدید پذیرفته نشد؛ ببینید", "{} refused; have a look"],
  list_time: ["فهرست شیرها از {}", "The list of hydrants is from {}"],
  no_list: [
    "فهرست شیرها هنوز دریافت نشده است. با اسکن یا نوشتن کد کامل می‌توانید بازدید ثبت کنید.",
    "The list of hydrants has not been fetched yet. You can still scan a label or type a whole code.",
  ],
  list_not_kept: [
    "فهرست شیرها روی گوشی جا نشد و با بستن صفحه از دست می‌رود.",
    "The phone could not keep the list of hydrants, so it is lost if the page closes.",
  ],
  no_hydrants: ["هنوز شیری در سامانه ثبت نشده است.", "No hydrant is registered yet."],

  scan: ["اسکن برچسب", "Scan a label"],
  stop_camera: ["بستن دوربین", "Close the camera"],
  photo: ["از عکس", "From a photo"],
  aim: ["رمزینهٔ برچسب را در کادر نگه دارید", "Hold the label's symbol in the frame"],
  reading_photo: ["در حال خواندن عکس…", "Reading the photo…"],
  camera_denied: [
    "اجازهٔ دوربین داده نشده است. آن را در تنظیمات مرورگر بدهید، یا از برچسب عکس بگیرید.",
    "The camera is not allowed. Allow it in the browser's settings, or take a photo of the label.",
  ],
  no_camera: [
    "دوربین در دسترس نیست. از برچسب عکس بگیرید یا کد را بنویسید.",
    "The camera is not available. Take a photo of the label, or type its code.",
  ],
  no_symbol: [
    "در این عکس رمزینه‌ای خوانده نشد. نزدیک‌تر و تنها از یک برچسب عکس بگیرید، یا کد را بنویسید.",
    "No symbol could be read in this photo. Take a closer one of a single label, or type its code.",
  ],
  not_a_hydrant: ["این برچسب برای شیر آتش‌نشانی نیست.", "This is not the label of a hydrant."],
  search: ["کد، نام یا نشانی شیر", "A hydrant's code, name or address"],
  no_match: ["شیری با این مشخصات پیدا نشد.", "No hydrant matches."],
  inspect_anyway: ["ثبت بازدید برای همین کد", "Inspect this code anyway"],

  nearest: ["نزدیک‌ترین", "Nearest"],
  overdue: ["عقب‌افتاده", "Overdue"],
  recorded: ["ثبت‌شده", "Recorded"],
  locating: ["در حال یافتن موقعیت شما…", "Finding your position…"],
  located: ["دقت موقعیت شما حدود {} است.", "Your position is good to about {}."],
  rough_position: [
    "موقعیت شما تا {} خطا دارد. کد روی برچسب را با شیر انتخابی بسنجید.",
    "Your position may be {} off. Compare the code with the one on the label.",
  ],
  denied: [
    "اجازهٔ موقعیت داده نشده است. آن را در تنظیمات مرورگر بدهید، یا برچسب را اسکن کنید.",
    "The position is not allowed. Allow it in the browser's settings, or scan the label.",
  ],
  no_position: [
    "موقعیت شما پیدا نشد. موقعیت‌یاب گوشی را روشن کنید، یا برچسب را اسکن کنید.",
    "Your position was not found. Turn on the phone's location, or scan the label.",
  ],
  overdue_means: [
    "شیرهایی که در {} روز گذشته بازدید نشده‌اند",
    "Hydrants with no inspection in the last {} days",
  ],
  none_overdue: ["هیچ بازدیدی عقب نیفتاده است.", "No inspection is overdue."],
  show_more: ["نمایش بیشتر", "Show more"],
  metres: ["{} متر", "{} m"],
  kilometres: ["{} کیلومتر", "{} km"],
  north: ["شمال", "north"],
  north_east: ["شمال شرق", "north-east"],
  east: ["شرق", "east"],
  south_east: ["جنوب شرق", "south-east"],
  south: ["جنوب", "south"],
  south_west: ["جنوب غرب", "south-west"],
  west: ["غرب", "west"],
  north_west: ["شمال غرب", "north-west"],
  state_unknown: ["وضعیت نامشخص", "State not known"],
  never_inspected: ["بدون سابقهٔ بازدید", "Never inspected"],
  inspected_on: ["بازدید {}", "Inspected {}"],

  back: ["بازگشت", "Back"],
  unknown_hydrant: [
    "این کد در فهرست گوشی نیست. آن را با برچسب بسنجید. اگر شیر در سامانه ثبت نشده باشد، بازدید روی گوشی می‌ماند تا دوباره بفرستید.",
    "This code is not in the phone's list. Compare it with the label. If the hydrant is not registered, the inspection stays on the phone for you to send again.",
  ],
  far_away: [
    "محل ثبت‌شدهٔ این شیر {} با شما فاصله دارد. مطمئن شوید همین شیر است.",
    "This hydrant is registered {} from you. Make sure that it is the right one.",
  ],
  state_question: ["وضعیت شیر", "The hydrant's state"],
  remark: ["توضیح", "Remark"],
  save: ["ثبت بازدید", "Save the inspection"],
  choose_state: ["وضعیت شیر را انتخاب کنید.", "Choose the hydrant's state."],
  bad_flow: [
    "دبی باید عددی از صفر تا {} باشد. آن را بدون ویرگول بنویسید.",
    "The flow must be a number from 0 to {}. Write it without a comma.",
  ],
  bad_pressure: [
    "فشار باید عددی از صفر تا {} باشد، مانند ۴٫۵.",
    "The pressure must be a number from 0 to {}, such as 4.5.",
  ],
  doubtful_flow: [
    "این دبی بسیار کم است. واحد آن لیتر بر دقیقه است، نه بر ثانیه.",
    "This flow is very low. Its unit is litres a minute, not a second.",
  ],
  doubtful_pressure: [
    "این فشار بسیار زیاد است. واحد آن بار است.",
    "This pressure is very high. Its unit is bar.",
  ],
  not_stored: [
    "بازدید روی گوشی ذخیره نشد. حافظهٔ گوشی را خالی کنید و دوباره ثبت کنید.",
    "The phone could not store the inspection. Free some space, and save it again.",
  ],
  earlier: ["بازدیدهای پیشین", "Earlier inspections"],
  flow_value: ["{} لیتر بر دقیقه", "{} litres/min"],
  pressure_value: ["{} بار", "{} bar"],

  saved_waiting: [
    "بازدید {} روی گوشی ذخیره شد و در صف ارسال است.",
    "The inspection of {} is saved on the phone, and waits to be sent.",
  ],
  saved_sent: ["بازدید {} به مرکز رسید.", "The inspection of {} has reached the centre."],
  nothing_recorded: [
    "هنوز با این گوشی بازدیدی ثبت نشده است.",
    "No inspection has been recorded on this phone yet.",
  ],
  waiting: ["در صف ارسال", "Waiting"],
  sent: ["به مرکز رسید", "Sent"],
  refused: ["پذیرفته نشد", "Refused"],
  not_applied: [
    "در سابقه ماند، ولی وضعیت شیر را تغییر نداد: اطلاعات تازه‌تری ثبت شده یا شیر از فهرست خارج شده است.",
    "It is kept, but did not change the hydrant's state: something newer is known, or the hydrant is retired.",
  ],
  not_registered: [
    "این شیر در سامانه ثبت نیست. به مدیر سامانه خبر دهید و سپس دوباره بفرستید.",
    "This hydrant is not registered. Tell the administrator, and then send it again.",
  ],
  send_again: ["ارسال دوباره", "Send again"],
  discard: ["حذف", "Delete"],
  confirm_discard: ["برای همیشه حذف شود", "Delete it for good"],
} as const;

export const translate = translator(phrases);

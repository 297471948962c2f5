import { translator } from "../shared/i18n/translate";

export const translate = translator({
  title: ["دیدبان، صفحهٔ واحد", "Didban for crews"],

  // Joining
  join_title: ["اتصال این دستگاه به واحد", "Join this device to a unit"],
  join_help: [
    "رمزینه‌ای را که مدیر سامانه می‌دهد با دوربین اسکن کنید، یا کد کنار آن را اینجا بنویسید.",
    "Scan the administrator's QR code with the camera, or type the code beside it here.",
  ],
  join_scanned: [
    "رمزینه خوانده شد. فقط یک بار کار می‌کند؛ در همان مرورگری متصل شوید که در مأموریت به کار می‌برید.",
    "The QR code was read. It works only once, so join in the browser that you will use on missions.",
  ],
  join_replaces: [
    "این دستگاه اکنون به {} متصل است و با این کار از آن جدا می‌شود. اگر واحد عوض شود، پیام‌های ارسال‌نشده پاک می‌شوند.",
    "This device now acts as {}, and will stop doing so. If the unit changes, unsent messages are deleted.",
  ],
  join_code: ["کد اتصال", "Joining code"],
  join: ["اتصال", "Join"],
  revoked: ["دسترسی این دستگاه لغو شده است.", "This device has been revoked."],
  cancel: ["انصراف", "Cancel"],

  // The frame
  mission: ["مأموریت", "Mission"],
  radio: ["کد بی‌سیم", "Radio codes"],
  people: ["پرسنل", "Crew"],
  device: ["دستگاه", "Device"],
  inferred: ["از روی موقعیت", "from GPS"],
  no_connection: ["ارتباط با مرکز قطع است.", "No connection to the centre."],
  heard_at: [
    "آخرین خبر: {}. مأموریت و خبر تازه نمی‌رسد؛ از بی‌سیم استفاده کنید.",
    "Last heard at {}. Nothing new can arrive, so use the radio.",
  ],
  unsent: ["{} پیام هنوز به مرکز نرسیده است", "Not sent to the centre yet: {}"],
  tap_for_sound: ["زنگ خاموش است؛ برای روشن شدن اینجا بزنید", "The ring is off. Tap here to turn it on."],
  storage_failed: [
    "دستگاه نتوانست پیام را ذخیره کند و پیام ارسال نشد؛ با بی‌سیم اعلام کنید.",
    "The device could not store the message, and did not send it. Use the radio.",
  ],
  refused: ["مرکز این پیام را نپذیرفت:", "The centre did not take this message:"],
  seen: ["دیدم", "OK"],

  // Notices
  released: [
    "مأموریت حادثهٔ {} از سوی مرکز لغو یا بسته شد.",
    "The centre has cancelled or closed your mission to incident {}.",
  ],
  diverted: ["از حادثهٔ {} به حادثهٔ دیگری اعزام شدید.", "You are taken off incident {}, and sent to another."],
  place_changed: ["نشانی یا محل حادثه تغییر کرد.", "The address or the place has changed."],
  note_added: ["یادداشت تازه‌ای رسید.", "There is a new note."],
  hospital_changed: ["بیمارستان مقصد تعیین یا عوض شد.", "The hospital was chosen or changed."],
  not_applied: [
    "وضعیتی که پیش از رسیدن مأموریت تازه زده بودید ثبت نشد. وضعیت کنونی را با بی‌سیم به مرکز بگویید.",
    "A status that you gave before the new mission arrived was not applied. Tell the centre by radio where you stand.",
  ],
  tracking_paused: [
    "تا وقتی نمایشگر خاموش یا صفحه پنهان بود، موقعیت ثبت نشد.",
    "No position was recorded while the screen was off or the page was hidden.",
  ],

  // SOS
  sos: ["کمک", "SOS"],
  sos_question: [
    "درخواست کمک اضطراری برای مرکز فرستاده شود؟",
    "Send an emergency call for help to the centre?",
  ],
  sos_send: ["بله، کمک لازم داریم", "Yes, we need help"],
  sos_waiting: [
    "درخواست کمک هنوز به مرکز نرسیده است. با بی‌سیم هم اعلام کنید.",
    "The SOS has NOT reached the centre yet. Call by radio too.",
  ],
  sos_delivered: ["درخواست کمک ساعت {} به مرکز رسید.", "The SOS reached the centre at {}."],

  // The large buttons
  acknowledge: ["مأموریت را گرفتیم", "Acknowledge"],
  en_route: ["حرکت کردیم", "On our way"],
  on_scene: ["به محل رسیدیم", "On scene"],
  transporting: ["حرکت با بیمار", "Leaving with the patient"],
  at_hospital: ["به بیمارستان رسیدیم", "At the hospital"],
  finished: ["پایان مأموریت", "Mission finished"],
  at_base: ["در پایگاه مستقر شدیم", "At base"],
  available: ["آماده‌ایم، بیرون از پایگاه", "Available, away from base"],

  // The mission
  no_mission: ["مأموریتی ندارید", "No mission"],
  keep_open: [
    "این صفحه را باز و نمایشگر را روشن نگه دارید. با نمایشگر خاموش، زنگ مأموریت به صدا درنمی‌آید و موقعیت ارسال نمی‌شود.",
    "Keep this page open and the screen on. With the screen off, a mission does not ring and no position is sent.",
  ],
  new_mission: ["مأموریت تازه", "New mission"],
  incident: ["حادثهٔ {}", "Incident {}"],
  priority: ["اولویت {}", "Priority {}"],
  sent_at: ["اعزام {}", "Sent {}"],
  stage: [
    "مقصد شما محل تجمع {} است، نه خود محل حادثه.",
    "Go to gathering place {}, not to the scene itself.",
  ],
  no_address: ["نشانی ثبت نشده است؛ محل را روی نقشه ببینید.", "No address was given. See the map."],
  notes: ["یادداشت‌ها", "Notes"],
  callers: ["تماس‌گیرنده", "Caller"],
  hydrants: ["نزدیک‌ترین شیرها به محل", "Hydrants nearest to the scene"],
  no_hydrants: ["شیر سالمی نزدیک محل ثبت نشده است.", "No working hydrant is registered nearby."],
  flow: ["{} لیتر در دقیقه", "{} l/min"],
  pressure: ["{} بار", "{} bar"],
  hospital: ["بیمارستان مقصد", "Hospital"],
  hospitals: ["نزدیک‌ترین بیمارستان‌ها به محل", "Hospitals nearest to the scene"],
  hospital_not_chosen: ["مرکز هنوز بیمارستانی تعیین نکرده است.", "The centre has not chosen a hospital yet."],
  full: ["پذیرش ندارد", "Full"],
  other_units: ["واحدهای دیگر", "Other units"],
  metres: ["{} متر", "{} m"],
  kilometres: ["{} کیلومتر", "{} km"],
  minutes: ["حدود {} دقیقه", "about {} min"],
  from_station: ["از پایگاه", "from the station"],
  from_scene: ["از محل حادثه", "from the scene"],
  as_of: ["محاسبه در {}", "as of {}"],
  straight_line: [
    "مسیر خیابانی در دست نیست؛ خط‌چین فقط جهت را نشان می‌دهد.",
    "There is no route by road. The dashed line shows only the direction.",
  ],
  blocked: ["{} آخر مسیر برای خودرو بسته است.", "The last {} are closed to the vehicle."],
  no_route: ["مسیری در دست نیست.", "There is no route."],
  suggested_route: [
    "مسیر تا نزدیک‌ترین بیمارستان است؛ مرکز بیمارستانی تعیین نکرده است.",
    "This route leads to the nearest hospital. The centre has not chosen one.",
  ],
  osm_credit: ["© مشارکت‌کنندگان OpenStreetMap", "© OpenStreetMap contributors"],
  show_all: ["نمایش کل مسیر", "Show the whole route"],

  // Radio codes
  find_code: ["جست‌وجوی کد یا معنی", "Find a code or a meaning"],
  no_codes: ["کدی پیدا نشد.", "No code was found."],
  blank: ["جای خالی یا عدد (اختیاری)", "The blank or the number (optional)"],
  send: ["ارسال", "Send"],
  code_sent: ["کد {} به مرکز رسید.", "{} has reached the centre."],
  code_waiting: ["کد {} در صف ارسال است.", "{} is waiting to be sent."],

  // The crew
  nobody: ["حضور کسی ثبت نشده است.", "Nobody is signed on."],
  number: ["پنج رقم کد عملیاتی", "The five digits"],
  letter: ["حرف رتبه", "Rank letter"],
  letter_from_register: ["رتبه از فهرست", "Rank as registered"],
  sign_on: ["ثبت حضور", "Sign on"],
  sign_off: ["خروج", "Sign off"],
  not_registered: ["در فهرست پرسنل نیست", "Not in the register"],
  not_sent: ["در صف ارسال", "Waiting to be sent"],
  bad_number: [
    "کد عملیاتی پنج رقم دارد و رقم دوم آن از ۲ تا ۹ است.",
    "A personnel code has five digits, and the second is from 2 to 9.",
  ],

  // The device
  tracker: ["این دستگاه موقعیت واحد را بفرستد", "Send this device's position as the unit's"],
  tracker_off: ["موقعیت ارسال نمی‌شود.", "No position is being sent."],
  tracker_needs_https: [
    "موقعیت ارسال نمی‌شود، چون اتصال صفحه امن نیست.",
    "No position is being sent, because the page was not opened over HTTPS.",
  ],
  tracker_denied: [
    "موقعیت ارسال نمی‌شود. در تنظیمات مرورگر اجازهٔ دسترسی به مکان بدهید و ردیابی را خاموش و روشن کنید.",
    "No position is being sent. Allow location in the browser's settings, then turn tracking off and on.",
  ],
  tracker_searching: ["دستگاه هنوز موقعیتی ندارد.", "The device has no position yet."],
  tracker_tracking: ["موقعیت ثبت می‌شود؛ دقت حدود {}.", "Tracking, to within about {}."],
  fixes_waiting: ["{} موقعیت در صف ارسال است.", "Positions waiting to be sent: {}"],
  screen_off: [
    "وقتی نمایشگر خاموش شود یا برنامهٔ دیگری باز کنید، مرورگر ردیابی را متوقف می‌کند و زنگ مأموریت هم به صدا درنمی‌آید. دستگاه را به شارژر وصل و این صفحه را باز نگه دارید.",
    "A browser stops tracking when the screen is off or another app is open, and a mission does not ring then. Keep the device on its charger, with this page open.",
  ],
  screen_held: ["این صفحه نمایشگر را روشن نگه می‌دارد.", "This page is keeping the screen on."],
  screen_not_held: [
    "این صفحه نمی‌تواند نمایشگر را روشن نگه دارد؛ خاموشی خودکار را در تنظیمات دستگاه غیرفعال کنید.",
    "This page cannot keep the screen on. Turn off the screen's timeout in the device's settings.",
  ],
  offline_ready: [
    "صفحه ذخیره شده است و بیرون از پوشش هم باز می‌شود.",
    "The page is saved, and opens out of coverage too.",
  ],
  test_ring: ["آزمایش زنگ", "Test the ring"],
});

"""Holds every text that the user reads, in English and Persian."""
import re
import unicodedata

from qgis.core import QgsApplication, QgsSettings

LANGUAGE_SETTING = "didban/language"

PHRASES = {
    "didban": ("Didban", "دیدبان"),
    "other_language": ("فارسی", "English"),
    "address": ("Server address", "نشانی سرور"),
    "sign_in": ("Authentication", "احراز هویت"),
    "connect": ("Connect", "اتصال"),
    "no_password": ("Put the password under Authentication, not in the address",
                    "گذرواژه را در بخش احراز هویت وارد کنید، نه در نشانی"),
    "dispatch": ("Whom to send", "پیشنهاد اعزام"),
    "incidents": ("Open incidents", "حوادث باز"),
    "floors": ("Floors", "طبقات"),
    "click_place": ("Click the place on the map", "کلیک محل حادثه روی نقشه"),
    "trip_road": ("{} min, {} km", "{} دقیقه، {} کیلومتر"),
    "trip_straight_line": ("{} min, {} km in a straight line", "{} دقیقه، {} کیلومتر خط مستقیم"),
    "or": ("or", "یا"),
    "shortfall": ("Short: {} × {}; {}", "کمبود: {} {}؛ {}"),
    "hydrant_line": ("{} · {} m · {} × 2.5 inch, {} × 4 inch", "{} · {} متر · {} خروجی ۲٫۵ اینچ، {} خروجی ۴ اینچ"),
    "notify": ("Notify", "اطلاع دهید به"),
    "estimates": ("Times are estimates, with no live traffic. Nothing is sent from here.",
                  "زمان‌ها برآوردند و ترافیک زنده را نمی‌دانند. از اینجا واحدی اعزام نمی‌شود."),
    "idle": ("Not connected", "وصل نیست"),
    "connecting": ("Connecting…", "در حال اتصال…"),
    "live": ("● Live", "● زنده"),
    "lost": ("✖ CONNECTION LOST: positions are not current", "✖ ارتباط قطع است: موقعیت‌ها به‌روز نیستند"),
    "failing": ("⚠ The server is not storing positions", "⚠ سرور موقعیت‌ها را ذخیره نمی‌کند"),
    "search": ("Search by code, name or status", "جستجو با کد، نام یا وضعیت"),
    "code": ("Code", "کد"),
    "name": ("Name", "نام"),
    "status": ("Status", "وضعیت"),
    "inferred": ("inferred", "استنباطی"),
    "position": ("Position", "موقعیت"),
    "ignition_on": ("Ignition on", "سوئیچ روشن"),
    "ignition_off": ("Ignition off", "سوئیچ خاموش"),
    "battery": ("Tracker's battery {}%", "باتری ردیاب {}٪"),
    "follow": ("Follow the selected unit", "دنبال کردن واحد انتخاب‌شده"),
    "from": ("From", "از"),
    "to": ("To", "تا"),
    "period_hint": ("1404/10/15 08:00 or 2026-01-05 08:00", "۱۴۰۴/۱۰/۱۵ ۰۸:۰۰"),
    "last_hour": ("Blank: the last hour", "خالی: یک ساعت گذشته"),
    "load_track": ("Load track", "نمایش مسیر"),
    "no_fixes": ("No trusted position in that period", "در این بازه موقعیت معتبری نیست"),
    "too_many": ("Only the start of this period is shown", "فقط ابتدای این بازه نمایش داده می‌شود"),
    "track": ("Track", "مسیر"),
    "replay": ("Replay", "بازپخش"),
    "acknowledge": ("Acknowledge alert", "تأیید هشدار"),
    "false_alarm": ("False alarm", "هشدار نادرست"),
    "false_alarm_question": (
        "Didban will believe that all these units really are at that place, and will move their markers there. "
        "Ask the crews by radio first.",
        "دیدبان می‌پذیرد که همهٔ این واحدها واقعاً در آن محل هستند و آن‌ها را روی نقشه به آنجا می‌برد. "
        "نخست با بی‌سیم از خدمه بپرسید."),
    "believe_units": ("Believe the units", "موقعیت‌ها پذیرفته شود"),
    "believed_again": ("Units believed again: {}.", "موقعیت {} واحد دوباره پذیرفته شد."),
    "cancel": ("Cancel", "انصراف"),
    "close": ("Close", "بستن"),
    "late": ("reported late", "با تأخیر رسید"),
    "events": ("Events", "رویدادها"),
    "units": ("Units", "واحدها"),
    "stations": ("Stations", "ایستگاه‌ها و پایگاه‌ها"),
    "hydrants": ("Hydrants", "شیرهای آتش‌نشانی"),
    "hospitals": ("Hospitals", "بیمارستان‌ها"),
    "zones": ("Zones", "محدوده‌ها"),
    "basemap": ("Streets", "خیابان‌ها"),
    "fire_station": ("Fire station", "ایستگاه آتش‌نشانی"),
    "ems_base": ("EMS base", "پایگاه اورژانس"),
    "pillar": ("Pillar", "ایستاده"),
    "underground": ("Underground", "زیرزمینی"),
    "wrench": ("Needs the special wrench", "نیازمند آچار مخصوص"),
    "stale": ("old", "قدیمی"),
    "suspect": ("GPS suspect", "GPS مشکوک"),
    "no_fix": ("no GPS", "بدون GPS"),
    "manual": ("placed by hand", "دستی"),
    "minutes": ("min", "دقیقه"),
    "seconds": ("s", "ثانیه"),
    "unknown": ("Unknown", "نامشخص"),
    "at_base": ("At base", "در پایگاه"),
    "available": ("Available", "آماده"),
    "dispatched": ("Dispatched", "اعزام‌شده"),
    "en_route": ("En route", "در راه"),
    "on_scene": ("On scene", "در محل"),
    "transporting": ("Transporting", "در حال انتقال"),
    "at_hospital": ("At hospital", "در بیمارستان"),
    "out_of_service": ("Out of service", "خارج از سرویس"),
}

PLAIN_LETTERS = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩يىكآأإة", "01234567890123456789ییکاااه", "ـ")


class Translator:
    """When it is called with a key, it returns that phrase in the user's language."""

    def __init__(self) -> None:
        self.language = str(QgsSettings().value(LANGUAGE_SETTING, QgsApplication.locale()))

    @property
    def is_persian(self) -> bool:
        return self.language.startswith("fa")

    def switch(self) -> None:
        self.language = "en" if self.is_persian else "fa"
        QgsSettings().setValue(LANGUAGE_SETTING, self.language)

    def __call__(self, key: str) -> str:
        return PHRASES.get(key, (key, key))[self.is_persian]


def search_key(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).translate(PLAIN_LETTERS)).casefold()


def left_to_right(code: str) -> str:
    """Keeps a code's groups in order inside Persian text."""
    return "\u202a" + code.replace("-", "\u200e-", 1) + "\u202c"

import type { JSX } from "preact";
import { translator } from "../i18n/translate";
import { offlineSupport } from "../offline/support";

const translate = translator({
  needs_https: [
    "اتصال این صفحه امن نیست. مرورگر در این حالت موقعیت‌یاب و دوربین را در اختیار نمی‌گذارد، نمایشگر روشن نمی‌ماند و صفحه بیرون از پوشش باز نمی‌شود. از مدیر سامانه نشانی امن بخواهید.",
    "This page was not opened over HTTPS. The browser then gives it no GPS and no camera, the screen does not stay on, and the page does not open out of coverage. Ask the administrator for the HTTPS address.",
  ],
  unavailable: [
    "مرورگر این صفحه را ذخیره نکرد؛ بیرون از پوشش آن را نبندید و تازه نکنید. شاید پنجره ناشناس است یا گواهی مرکز روی دستگاه نصب نیست.",
    "The browser did not keep this page, so do not close or reload it out of coverage. The window may be private, or the centre's certificate may not be installed on this device.",
  ],
  not_durable: [
    "مرورگر اجازهٔ ذخیره نمی‌دهد؛ آنچه ارسال نشده با بستن صفحه از دست می‌رود.",
    "The browser allows no storage, so whatever is not sent yet is lost if the page closes.",
  ],
});

/** Says plainly what will not work out of coverage, and why. `isDurable` comes from the page's outbox. */
export function OfflineNotice({ isDurable = true }: { isDurable?: boolean }): JSX.Element {
  const support = offlineSupport.value;
  return (
    <div id="offline-notice" data-support={support} role="status">
      {(support === "needs_https" || support === "unavailable") && (
        <p class="warning">{translate(support)}</p>
      )}
      {!isDurable && <p class="warning">{translate("not_durable")}</p>}
    </div>
  );
}

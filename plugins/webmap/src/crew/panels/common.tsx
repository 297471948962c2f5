import type { JSX } from "preact";
import { Icon } from "../../shared/components/icon";
import { formatClock, formatDigits, formatNumber } from "../../shared/i18n/format";
import { term } from "../../shared/i18n/translate";
import { statusStyle } from "../../shared/symbols/catalogue";
import { isolateCode, latinDigits } from "../../shared/util/text";
import { translate } from "../phrases";
import type { Journey } from "../state/model";

export const formatMinute = (time: number): string => formatClock(time).slice(0, 5);

/** Radio and personnel codes get Persian digits, as at the desk. Codes of units and hydrants stay as written. */
export const formatSpokenCode = (code: string): string => isolateCode(formatDigits(code));

export function formatDistance(metres: number): string {
  if (metres < 1000) return translate("metres", formatNumber(Math.round(metres)));
  return translate("kilometres", formatNumber(metres / 1000));
}

export function describeJourney({ distance_m, eta_s }: Journey): string[] {
  return [
    formatDistance(distance_m),
    translate("minutes", formatNumber(Math.max(1, Math.round(eta_s / 60)))),
  ];
}

/** Shows short facts side by side. A dot between them would look like the Persian zero. */
export function Facts({ texts }: { texts: (string | null | false)[] }): JSX.Element {
  return <p class="facts">{texts.map((text) => text && <span>{text}</span>)}</p>;
}

export function StatusChip({ status }: { status: string }): JSX.Element {
  const { colour, glyph } = statusStyle(status);
  return (
    <span class="status-chip" data-status={status} style={{ background: colour }}>
      <Icon path={glyph} />
      {term("status", status)}
    </span>
  );
}

export function PhoneLink({ phone }: { phone: string }): JSX.Element {
  return (
    <a class="phone" dir="ltr" href={`tel:${latinDigits(phone).replace(/[^\d+]/g, "")}`}>
      {formatDigits(latinDigits(phone))}
    </a>
  );
}

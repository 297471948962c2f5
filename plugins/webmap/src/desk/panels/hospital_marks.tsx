import type { JSX } from "preact";
import { formatClock } from "../../shared/i18n/format";
import { translate } from "../phrases";
import type { PanelProps } from "./common";

type HospitalProps = PanelProps & { code: string };

export function FullBadge({ desk, code }: HospitalProps): JSX.Element | null {
  const until = desk.hospitals.fullUntil(code);
  if (until === null) return null;
  const hourAndMinute = formatClock(until).split(":").slice(0, 2).join(":");
  return <span class="danger-badge">{translate("full_until", hourAndMinute)}</span>;
}

export function FullButtons({ desk, code }: HospitalProps): JSX.Element | null {
  const { hospitals } = desk;
  if (!desk.canDispatch.value) return null;
  const isFull = hospitals.fullUntil(code) !== null;
  return (
    <>
      <button type="button" class="small mark-full" onClick={() => void hospitals.markFull(code)}>
        {translate(isFull ? "full_longer" : "mark_full")}
      </button>
      {isFull && (
        <button type="button" class="small mark-open" onClick={() => void hospitals.markOpen(code)}>
          {translate("mark_open")}
        </button>
      )}
    </>
  );
}

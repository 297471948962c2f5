import "../styles/crew_devices.css";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { formatTime } from "../i18n/format";
import { term, translator } from "../i18n/translate";
import { type CrewDevice, CrewDeviceList, type CrewInvitation } from "../model/crew_devices";
import { Select, TextField } from "./fields";
import { Code, ErrorMessage, UserText } from "./text";

const translate = translator({
  unit: ["کد واحد", "Unit code"],
  label: ["نام دستگاه (اختیاری)", "Device name (optional)"],
  lasts: ["مهلت اسکن", "Time to scan"],
  quarter: ["۱۵ دقیقه", "15 minutes"],
  hour: ["یک ساعت", "One hour"],
  day: ["یک روز", "One day"],
  invite: ["ساخت رمزینه", "Make a QR code"],
  qr: ["رمزینهٔ اتصال", "QR code for joining"],
  scan: [
    "این رمزینه را با دوربین گوشی یا تبلت واحد اسکن کنید. فقط یک بار و تا {} کار می‌کند.",
    "Scan this with the camera of the unit's phone or tablet. It works once, until {}.",
  ],
  or_type: [
    "یا این نشانی را باز کنید و کد زیر آن را بنویسید:",
    "Or open this address, and type the code under it:",
  ],
  loopback: [
    "نشانی این رمزینه فقط روی همین رایانه کار می‌کند. این صفحه را با نشانی‌ای باز کنید که گوشی‌ها به آن دسترسی دارند.",
    "This address works only on this computer. Open this page by the address that the phones can reach.",
  ],
  not_https: [
    "این نشانی امن نیست؛ گوشی موقعیت نمی‌فرستد و صفحه بیرون از پوشش باز نمی‌شود.",
    "This address is not HTTPS, so the phone cannot send its position or open the page out of coverage.",
  ],
  has_joined: ["دستگاه متصل شد:", "The device has joined:"],
  none: ["هنوز دستگاهی متصل نشده است.", "No device has joined yet."],
  revoke: ["لغو دسترسی", "Revoke"],
  confirm: ["بله، لغو شود", "Yes, revoke it"],
  keep: ["انصراف", "Keep it"],
});

const refreshMs = 3000;
const quietModules = 4;

function qrPath(rows: string[]): string {
  const runsOf = (row: string, y: number) =>
    [...row.matchAll(/1+/g)].map(({ 0: run, index }) => `M${index} ${y}h${run.length}v1h-${run.length}z`);
  return rows.flatMap(runsOf).join("");
}

export function CrewInvitationQr({ invitation }: { invitation: CrewInvitation }): JSX.Element {
  const { qr, unit, code, expires } = invitation;
  const { protocol, hostname, origin } = new URL(invitation.url);
  const isLoopback = ["localhost", "127.0.0.1", "[::1]"].includes(hostname);
  const size = qr.length + 2 * quietModules;
  return (
    <div id="crew-invitation">
      <svg
        viewBox={`${-quietModules} ${-quietModules} ${size} ${size}`}
        role="img"
        aria-label={translate("qr")}
      >
        <path d={qrPath(qr)} />
      </svg>
      <div>
        <Code code={unit} />
        <p>{translate("scan", formatTime(Date.parse(expires)))}</p>
        <p>{translate("or_type")}</p>
        <code dir="ltr">{origin}/crew</code>
        <code dir="ltr" id="crew-invitation-code">
          {code}
        </code>
        {isLoopback && <p class="warning">{translate("loopback")}</p>}
        {!isLoopback && protocol !== "https:" && <p class="warning">{translate("not_https")}</p>}
      </div>
    </div>
  );
}

function DeviceRow({ device, list }: { device: CrewDevice; list: CrewDeviceList }): JSX.Element {
  const isAsking = useSignal(false);
  const isInUse = device.state === "joined" || device.state === "invited";
  return (
    <li data-state={device.state}>
      <Code code={device.unit} />
      <UserText text={device.label ?? ""} />
      <span>{term("device_state", device.state)}</span>
      <small>{formatTime(Date.parse(device.revoked ?? device.joined ?? device.created))}</small>
      {isInUse && isAsking.value && (
        <button class="confirm-revoke" onClick={() => void list.revoke(device)}>
          {translate("confirm")}
        </button>
      )}
      {isInUse && (
        <button class="revoke" onClick={() => (isAsking.value = !isAsking.value)}>
          {translate(isAsking.value ? "keep" : "revoke")}
        </button>
      )}
    </li>
  );
}

function InvitationForm({ list }: { list: CrewDeviceList }): JSX.Element {
  const unit = useSignal("");
  const label = useSignal("");
  const minutes = useSignal("15");
  const submit = (event: Event) => {
    event.preventDefault();
    void list.invite(unit.value, label.value, Number(minutes.value));
  };
  const lifetimes = [
    { value: "15", text: translate("quarter") },
    { value: "60", text: translate("hour") },
    { value: "1440", text: translate("day") },
  ];
  return (
    <form onSubmit={submit}>
      <TextField
        id="crew-unit"
        hint={translate("unit")}
        maxLength={50}
        required
        value={unit.value}
        onEdit={(text) => (unit.value = text)}
      />
      <TextField
        id="crew-label"
        hint={translate("label")}
        maxLength={60}
        value={label.value}
        onEdit={(text) => (label.value = text)}
      />
      <Select
        label={translate("lasts")}
        value={minutes.value}
        options={lifetimes}
        onSelect={(value) => (minutes.value = value)}
      />
      <button id="crew-invite" class="primary">
        {translate("invite")}
      </button>
    </form>
  );
}

/** Lets an administrator invite, list and revoke the crews' devices. It loads its own data. */
export function CrewDevices(): JSX.Element {
  const list = useMemo(() => new CrewDeviceList(), []);
  const invitation = list.invitation.value;
  const state = list.invitationState.value;
  useEffect(() => {
    void list.load();
    // While a QR code is shown, the list is read again and again, to see the device join.
    const timer = setInterval(() => {
      if (list.invitationState.value === "invited") void list.load();
    }, refreshMs);
    return () => clearInterval(timer);
  }, [list]);
  return (
    <div id="crew-devices">
      <InvitationForm list={list} />
      <ErrorMessage id="crew-devices-error" message={list.error.value} />
      {invitation && state === "invited" && <CrewInvitationQr invitation={invitation} />}
      {invitation && state === "joined" && (
        <p role="status">
          {translate("has_joined")} <Code code={invitation.unit} />
        </p>
      )}
      {list.devices.value?.length === 0 && <p class="empty-note">{translate("none")}</p>}
      <ul>
        {list.devices.value?.map((device) => (
          <DeviceRow key={device.id} device={device} list={list} />
        ))}
      </ul>
    </div>
  );
}

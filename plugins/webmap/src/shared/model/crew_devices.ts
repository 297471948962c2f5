import { computed, signal } from "@preact/signals-core";
import { describeFailure, type Message } from "../i18n/translate";
import { get, send } from "../util/api";

const path = "/api/v1/crew-devices";

export interface CrewDevice {
  id: number;
  unit: string;
  label: string | null;
  state: "invited" | "expired" | "joined" | "revoked";
  created: string;
  expires: string;
  joined: string | null;
  revoked: string | null;
}

export interface CrewInvitation extends CrewDevice {
  url: string;
  code: string;
  /** The rows of the QR code, with 1 for a dark module. */
  qr: string[];
}

/** The administrator's view of the crews' devices. */
export class CrewDeviceList {
  readonly devices = signal<CrewDevice[] | null>(null);
  /** The server shows an invitation's secret only once, so the last one is kept here. */
  readonly invitation = signal<CrewInvitation | null>(null);
  readonly invitationState = computed(() => {
    const invitation = this.invitation.value;
    return (this.devices.value?.find(({ id }) => id === invitation?.id) ?? invitation)?.state;
  });
  readonly error = signal<Message | null>(null);

  load(): Promise<void> {
    return this.changeAndLoad(() => Promise.resolve());
  }

  invite(unit: string, label: string, minutes: number): Promise<void> {
    return this.changeAndLoad(async () => {
      this.invitation.value = null;
      this.invitation.value = await send<CrewInvitation>("POST", path, { unit, label, minutes });
    });
  }

  revoke({ id }: CrewDevice): Promise<void> {
    return this.changeAndLoad(() => send("DELETE", `${path}/${id}`));
  }

  private async changeAndLoad(change: () => Promise<void>): Promise<void> {
    try {
      await change();
      this.devices.value = (await get<{ devices: CrewDevice[] }>(path)).devices;
      this.error.value = null;
    } catch (failure) {
      this.error.value = () => describeFailure(failure);
    }
  }
}

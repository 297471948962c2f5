import { batch, signal } from "@preact/signals-core";
import { formatNumber } from "../../shared/i18n/format";
import { describeFailure, type Message, translate } from "../../shared/i18n/translate";
import type { EventFeed } from "../../shared/model/event_feed";
import type { Feature } from "../../shared/model/features";

function describeResult(unitCount: number): string {
  if (unitCount === 0) return translate("none_believed_again");
  return translate("believed_again", formatNumber(unitCount));
}

/** Dismisses a spoofing alert. That moves the markers of all its units, so the dispatcher must confirm it. */
export class FalseAlarmState {
  /** The alert that the dialog asks about. It is null while the dialog is closed. */
  readonly alert = signal<Feature | null>(null);
  readonly isSending = signal(false);
  readonly result = signal<Message | null>(null);
  readonly error = signal<Message | null>(null);

  constructor(private readonly events: EventFeed) {}

  ask(alert: Feature): void {
    if (!this.isSending.value) this.show(alert, null, null);
  }

  close(): void {
    this.alert.value = null;
  }

  /** If the dialog was closed while the request was on its way, the answer opens it again. */
  async confirm(): Promise<void> {
    const alert = this.alert.value;
    if (!alert || this.isSending.value || this.result.value) return;
    this.isSending.value = true;
    this.error.value = null;
    try {
      const units = await this.events.dismiss(alert);
      this.show(alert, () => describeResult(units.length), null);
    } catch (failure) {
      this.show(alert, null, () => translate("not_done", describeFailure(failure)));
    }
  }

  private show(alert: Feature, result: Message | null, error: Message | null): void {
    batch(() => {
      this.alert.value = alert;
      this.isSending.value = false;
      this.result.value = result;
      this.error.value = error;
    });
  }
}

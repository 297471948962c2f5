import { signal } from "@preact/signals-core";
import { describeFailure, type Message } from "../../../shared/i18n/translate";
import type { Timer } from "../../../shared/util/timing";
import { translate } from "../../phrases";

const successShownMs = 6000;

/** The result of the latest action that has no panel of its own. A failure stays until it is dismissed. */
export class Feedback {
  readonly current = signal<{ message: Message; isFailure: boolean } | null>(null);
  private timer: Timer | undefined;

  showSuccess(message: Message): void {
    this.dismiss();
    this.current.value = { message, isFailure: false };
    this.timer = setTimeout(() => this.dismiss(), successShownMs);
  }

  /** `subject` names the unit or the hospital, because the dispatcher may have turned to another since. */
  showFailure(subject: string, failure: unknown): void {
    this.dismiss();
    const message = () => `${subject}: ${translate("not_done", describeFailure(failure))}`;
    this.current.value = { message, isFailure: true };
  }

  dismiss(): void {
    clearTimeout(this.timer);
    this.current.value = null;
  }
}

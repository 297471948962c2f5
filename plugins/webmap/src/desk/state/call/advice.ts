import { batch, signal } from "@preact/signals-core";
import { describeFailure, type Message } from "../../../shared/i18n/translate";
import type { Recommendation } from "../../../shared/model/incident";
import { ApiError } from "../../../shared/util/api";
import { LatestRequest, type Timer } from "../../../shared/util/timing";

const typingPauseMs = 400;
const retryMs = 3000;

/** A refusal would come again, but any other failure may pass. */
const isPassingFailure = (failure: unknown): boolean =>
  !(failure instanceof ApiError) || failure.status >= 500 || failure.status === 429;

/** Keeps the recommendation in step with the call form, and asks again by itself after a failure. */
export class Advice {
  readonly recommendation = signal<Recommendation | null>(null);
  readonly error = signal<Message | null>(null);
  /** It is true from an edit of the form until the recommendation for that edit has arrived. */
  readonly isOutdated = signal(false);
  private readonly requests = new LatestRequest();
  private typingTimer: Timer | undefined;
  private retryTimer: Timer | undefined;

  /** `fetchLatest` returns null while the form is not complete. `onShown` runs with each new result. */
  constructor(
    private readonly fetchLatest: () => Promise<Recommendation | null>,
    private readonly onShown: (recommendation: Recommendation | null, followsFailure: boolean) => void,
  ) {}

  async renew(): Promise<void> {
    this.stop();
    const isLatest = this.requests.start();
    try {
      const recommendation = await this.fetchLatest();
      if (isLatest()) this.show(recommendation, null);
    } catch (failure) {
      if (!isLatest()) return;
      this.show(null, () => describeFailure(failure));
      if (isPassingFailure(failure)) this.retryTimer = setTimeout(() => void this.renew(), retryMs);
    }
  }

  /** Renews only the hydrants and hospitals, so that the units do not change under the dispatcher's hand. */
  async renewResources(): Promise<void> {
    const shown = this.recommendation.value;
    if (!shown) return;
    const latest = await this.fetchLatest().catch(() => null);
    const isStillShown = this.recommendation.value?.picks === shown.picks && !this.isOutdated.value;
    if (!latest || !isStillShown) return;
    this.recommendation.value = { ...shown, hydrants: latest.hydrants, hospitals: latest.hospitals };
  }

  renewAfterPause(): void {
    this.stop();
    this.typingTimer = setTimeout(() => void this.renew(), typingPauseMs);
  }

  /** Asks at once, if a request is waiting for a pause in typing. */
  finishTyping(): void {
    if (this.typingTimer !== undefined) void this.renew();
  }

  clear(): void {
    this.stop();
    this.show(null, null);
  }

  private stop(): void {
    this.requests.cancel();
    clearTimeout(this.typingTimer);
    clearTimeout(this.retryTimer);
    this.typingTimer = undefined;
    this.isOutdated.value = true;
  }

  private show(recommendation: Recommendation | null, error: Message | null): void {
    const followsFailure = this.error.value !== null;
    batch(() => {
      this.recommendation.value = recommendation;
      this.error.value = error;
      this.isOutdated.value = false;
      this.onShown(recommendation, followsFailure);
    });
  }
}

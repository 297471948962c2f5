import { mdiVolumeOff } from "@mdi/js";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Icon } from "../../shared/components/icon";
import { translate } from "../phrases";
import type { PanelProps } from "./common";

const repeatSeconds = 3;
const toneSeconds = 0.18;
const tonesHz = [880, 660, 880];
const volume = 0.3;

/** Returns three tones and the silence after them. */
function makeSignal(audio: AudioContext): AudioBuffer {
  const rate = audio.sampleRate;
  const buffer = audio.createBuffer(1, repeatSeconds * rate, rate);
  const samples = buffer.getChannelData(0);
  const toneLength = Math.round(toneSeconds * rate);
  tonesHz.forEach((frequency, tone) => {
    for (let index = 0; index < toneLength; index += 1) {
      // A tone that swells and fades does not click.
      const loudness = volume * Math.sin((Math.PI * index) / toneLength);
      samples[tone * toneLength + index] = loudness * Math.sin((2 * Math.PI * frequency * index) / rate);
    }
  });
  return buffer;
}

/** Plays a looped buffer and not a timer, because browsers slow the timers of a tab that is not in front. */
function startSignal(audio: AudioContext): () => void {
  const source = new AudioBufferSourceNode(audio, { buffer: makeSignal(audio), loop: true });
  source.connect(audio.destination);
  source.start();
  return () => source.stop();
}

/**
 * Sounds while an alert waits to be acknowledged. A browser blocks sound until the user has clicked or typed in
 * the page, and the page says so for as long as that lasts.
 */
export function AlertSound({ desk }: PanelProps): JSX.Element {
  const [audio] = useState(() => new AudioContext());
  const [isBlocked, setBlocked] = useState(audio.state !== "running");
  const isSounding = desk.events.openAlerts.value.length > 0 && !isBlocked;

  useEffect(() => {
    const showState = () => setBlocked(audio.state !== "running");
    const resume = () => {
      if (audio.state !== "running") void audio.resume();
    };
    const listeners = new AbortController();
    const options = { capture: true, signal: listeners.signal };
    audio.addEventListener("statechange", showState, options);
    document.addEventListener("click", resume, options);
    document.addEventListener("keydown", resume, options);
    showState();
    return () => {
      listeners.abort();
      void audio.close();
    };
  }, [audio]);
  useEffect(() => (isSounding ? startSignal(audio) : undefined), [audio, isSounding]);

  return (
    <div id="sound" role="status" data-sounding={isSounding}>
      {isBlocked && (
        <button id="sound-blocked" type="button" class="warning">
          <Icon path={mdiVolumeOff} />
          <span>{translate("sound_blocked")}</span>
        </button>
      )}
    </div>
  );
}

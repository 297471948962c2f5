import { mdiImageOutline, mdiQrcodeScan } from "@mdi/js";
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Icon } from "../../shared/components/icon";
import { ErrorMessage } from "../../shared/components/text";
import { type CameraProblem, readPhoto, startCamera } from "../device/label_reader";
import { translate } from "../phrases";
import type { PanelProps } from "./common";

type ScanProblem = CameraProblem | "no_symbol" | "not_a_hydrant";

interface CameraProps {
  onText: (text: string) => void;
  onProblem: (problem: CameraProblem) => void;
}

/** The camera is on for as long as this is on the page. */
function Camera({ onText, onProblem }: CameraProps): JSX.Element {
  const video = useRef<HTMLVideoElement>(null);
  useEffect(() => (video.current ? startCamera(video.current, onText, onProblem) : undefined), []);
  return (
    <figure id="camera">
      <video ref={video} muted playsInline aria-hidden="true" />
      <figcaption>{translate("aim")}</figcaption>
    </figure>
  );
}

export function Scanner({ inspector }: PanelProps): JSX.Element {
  const [activity, setActivity] = useState<"camera" | "photo" | null>(null);
  const [problem, setProblem] = useState<ScanProblem | null>(null);
  const begin = (next: typeof activity) => {
    setProblem(null);
    setActivity(next);
  };
  const endWith = (found: ScanProblem) => {
    setProblem(found);
    setActivity(null);
  };
  const takeText = (text: string) => {
    if (!inspector.openCode(text)) setProblem("not_a_hydrant");
  };
  const takePhoto = async (input: HTMLInputElement) => {
    const file = input.files?.[0];
    if (!file) return;
    begin("photo");
    const text = await readPhoto(file);
    // Without this, the same file could not be chosen twice.
    input.value = "";
    setActivity(null);
    if (text === null) setProblem("no_symbol");
    else takeText(text);
  };
  return (
    <div class="stack">
      {activity === "camera" && <Camera onText={takeText} onProblem={endWith} />}
      <div class="buttons">
        <button
          id="scan"
          class={activity === "camera" ? "large" : "primary large"}
          onClick={() => begin(activity === "camera" ? null : "camera")}
        >
          <Icon path={mdiQrcodeScan} />
          {translate(activity === "camera" ? "stop_camera" : "scan")}
        </button>
        <label class="file-button">
          <Icon path={mdiImageOutline} />
          {translate("photo")}
          <input
            id="photo"
            type="file"
            accept="image/*"
            onChange={(event) => void takePhoto(event.currentTarget)}
          />
        </label>
      </div>
      <p role="status">{activity === "photo" && translate("reading_photo")}</p>
      <ErrorMessage id="scan-error" message={problem && (() => translate(problem))} />
    </div>
  );
}

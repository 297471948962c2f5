// Reads the QR symbol of a label, from the camera or from a photo. No picture leaves the phone.
import jsQR from "jsqr";

const pauseBetweenFramesMs = 150;
const frameSidePx = 800;
/** A symbol that fills a photo is found best at a small size, and a far one at a large size. */
const photoSidesPx = [1000, 500, 2000];

export type CameraProblem = "camera_denied" | "no_camera";

function readSymbol(
  picture: CanvasImageSource,
  width: number,
  height: number,
  sidePx: number,
): string | null {
  const scale = Math.min(1, sidePx / Math.max(width, height));
  const canvas = document.createElement("canvas");
  canvas.width = Math.round(width * scale);
  canvas.height = Math.round(height * scale);
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (!context || canvas.width === 0 || canvas.height === 0) return null;
  // A transparent background would be read as black.
  context.fillStyle = "#fff";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.imageSmoothingQuality = "high";
  context.drawImage(picture, 0, 0, canvas.width, canvas.height);
  const { data } = context.getImageData(0, 0, canvas.width, canvas.height);
  const text = jsQR(data, canvas.width, canvas.height, { inversionAttempts: "dontInvert" })?.data ?? "";
  return text === "" ? null : text;
}

/** Returns null if the file is no picture, or has no symbol that can be read. */
export async function readPhoto(file: Blob): Promise<string | null> {
  const photo = await createImageBitmap(file).catch(() => null);
  if (!photo) return null;
  let text: string | null = null;
  for (const sidePx of photoSidesPx) text ??= readSymbol(photo, photo.width, photo.height, sidePx);
  photo.close();
  return text;
}

/** Shows the rear camera in the video, and reports each symbol that it sees. The returned function ends it. */
export function startCamera(
  video: HTMLVideoElement,
  onText: (text: string) => void,
  onProblem: (problem: CameraProblem) => void,
): () => void {
  const ended = new AbortController();
  const isRunning = () => !ended.signal.aborted;
  const scan = async () => {
    const stream = await navigator.mediaDevices.getUserMedia({
      video: { facingMode: "environment", width: { ideal: 1280 } },
    });
    try {
      video.srcObject = stream;
      if (isRunning()) await video.play();
      while (isRunning()) {
        const text = readSymbol(video, video.videoWidth, video.videoHeight, frameSidePx);
        if (text !== null) onText(text);
        await new Promise((resume) => setTimeout(resume, pauseBetweenFramesMs));
      }
    } finally {
      for (const track of stream.getTracks()) track.stop();
    }
  };
  scan().catch((failure: unknown) => {
    const isDenied = failure instanceof DOMException && failure.name === "NotAllowedError";
    if (isRunning()) onProblem(isDenied ? "camera_denied" : "no_camera");
  });
  return () => ended.abort();
}

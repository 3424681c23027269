// Reduces a photo on the phone, so that it can be sent on a weak signal.

import { sha256 } from "../common/platform.js";

const LONG_SIDE = 2048;
const MOST_BYTES = 40 * 1024 * 1024;

// An <img> is turned upright in every browser. A bitmap is not, before iOS 16.
async function decoded(file) {
  const image = new Image();
  try {
    await new Promise((resolve, reject) => {
      Object.assign(image, { onload: resolve, onerror: reject, src: URL.createObjectURL(file) });
    });
    return image;
  } catch {
    return null;
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

async function reduced(file, fullSize) {
  const image = await decoded(file);
  // Most browsers cannot read HEIC, but the server can.
  if (!image) return (await file.slice(4, 8).text()) === "ftyp" ? file : null;
  const sides = [image.naturalWidth, image.naturalHeight];
  const scale = Math.min(1, LONG_SIDE / Math.max(...sides));
  if ((scale === 1 || fullSize) && /^image\/(jpeg|png|webp|hei[cf])$/.test(file.type)) return file;
  const [width, height] = sides.map((side) => Math.max(1, Math.round(side * scale)));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
  pen.drawImage(image, 0, 0, width, height);
  // A picture that the browser failed to decode draws nothing, and a white photo must not take its place.
  if (!pen.getImageData(0, 0, width, height).data.some(Boolean)) return file;
  pen.globalCompositeOperation = "destination-over";
  pen.fillRect(0, 0, width, height);
  return new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.85));
}

// The photo to store, or the name of the reason why it cannot be used.
export async function prepare(file, fullSize) {
  const blob = await reduced(file, fullSize);
  if (!blob) return { fault: "unreadable" };
  if (blob.size > MOST_BYTES) return { fault: "large" };
  const bytes = await blob.arrayBuffer();
  return { photo: { id: await sha256(bytes), bytes, type: blob.type } };
}

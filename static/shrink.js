// Reduces a photo on the phone, so that it can be sent on a weak signal.

import { sha256 } from "./platform.js";

const LONG_SIDE = 2048;
const MOST_BYTES = 40 * 1024 * 1024;

async function reduced(file, fullSize) {
  let bitmap;
  try {
    bitmap = await createImageBitmap(file);
  } catch {
    // Most browsers cannot read HEIC, but the server can.
    return (await file.slice(4, 8).text()) === "ftyp" ? file : null;
  }
  const scale = Math.min(1, LONG_SIDE / Math.max(bitmap.width, bitmap.height));
  if ((scale === 1 || fullSize) && /^image\/(jpeg|png|webp|hei[cf])$/.test(file.type)) return file;
  const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.max(1, Math.round(side * scale)));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
  pen.fillRect(0, 0, width, height);
  pen.drawImage(bitmap, 0, 0, width, height);
  bitmap.close();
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

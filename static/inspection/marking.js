// Where a reading is: its pin on the plan, and its photo with a ring where the inspector taps. One row is open at a time.

import * as photos from "../forms/photos.js";
import { changed, list, part, rows } from "./reading.js";

const home = document.getElementById("pinning");
const plan = home?.querySelector(".plan");

function showPhoto(row) {
  const blob = photos.chosen.get(part(row, "photos.0").value);
  const box = row.querySelector(".ringing");
  const [image, ring] = box.querySelectorAll("img, i");
  box.hidden = !blob;
  if (!blob) return;
  if (image.dataset.id !== part(row, "photos.0").value) image.src = URL.createObjectURL(blob);
  image.dataset.id = part(row, "photos.0").value;
  ring.hidden = !part(row, "ring.x").value;
  ring.style.left = `${part(row, "ring.x").value}%`;
  ring.style.top = `${part(row, "ring.y").value}%`;
}

function setPhoto(row, id) {
  part(row, "photos.0").value = id;
  part(row, "ring.x").value = part(row, "ring.y").value = "";
  showPhoto(row);
  changed();
}

// With no row, it closes the one that is open.
export function open(row) {
  for (const each of list.querySelectorAll(".open")) {
    each.classList.remove("open");
    each.querySelector(".chip").setAttribute("aria-expanded", "false");
  }
  if (plan) (row?.querySelector(".for-the-plan") ?? home).append(plan);
  if (!row) return;
  row.classList.add("open");
  row.querySelector(".chip").setAttribute("aria-expanded", "true");
  showPhoto(row);
  if (!plan) return;
  plan.dataset.at = row.dataset.at;
  plan.dispatchEvent(new Event("moved"));
}

list.addEventListener("change", async ({ target }) => {
  if (target.type !== "file" || !target.files.length) return;
  const [file] = target.files;
  const taking = photos.pick(file, (id) => setPhoto(target.closest(".reading"), id));
  target.value = "";
  if (!(await taking)) photos.showComplaint();
});

list.addEventListener("click", ({ target, clientX, clientY }) => {
  const row = target.closest(".reading");
  if (target.closest(".chip")) open(row.classList.contains("open") ? null : row);
  if (!target.matches(".ringing img")) return;
  const box = target.getBoundingClientRect();
  const percent = (offset, size) => Math.min(100, Math.max(0, Math.round((1000 * offset) / size) / 10));
  part(row, "ring.x").value = percent(clientX - box.left, box.width);
  part(row, "ring.y").value = percent(clientY - box.top, box.height);
  showPhoto(row);
  changed();
});

list.addEventListener("unfold", ({ target }) => open(target.closest(".reading")));

document.addEventListener("photo-removed", ({ detail: id }) => {
  for (const row of rows()) if (part(row, "photos.0").value === id) setPhoto(row, "");
});

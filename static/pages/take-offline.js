// One tap keeps a whole project on the phone: every zone's card and forms, and the plans.

import { supported } from "../common/supported.js";
import { fill } from "../common/words.js";

const button = document.getElementById("take-offline");
const progress = document.getElementById("offline-progress");

button.hidden = !(supported && "serviceWorker" in navigator);
button.addEventListener("click", async () => {
  const words = progress.dataset;
  button.disabled = true;
  try {
    const { urls } = await (await fetch(button.dataset.list)).json();
    const channel = new MessageChannel();
    (await navigator.serviceWorker.ready).active.postMessage({ keep: urls }, [channel.port2]);
    const missed = await new Promise((resolve) => {
      channel.port1.onmessage = ({ data }) => {
        progress.textContent = fill(words.working, { done: data.done, count: urls.length });
        if (data.done === urls.length) resolve(data.missed);
      };
    });
    progress.textContent = missed ? words.failed : words.done;
    navigator.storage?.persist?.();
  } catch {
    progress.textContent = words.failed;
  }
  button.disabled = false;
});

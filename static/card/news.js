// Puts the news that this phone has not seen at the top of the card, and the rest in the fold below.

import { recall, remember } from "../common/memo.js";

const memo = `news ${document.documentElement.dataset.zone}`;
const items = () => [...document.querySelectorAll("[data-news]")].sort((a, b) => a.dataset.order - b.dataset.order);
const markSeen = (seen) => remember(memo, seen.map((item) => item.dataset.news).join(" "));

function arrange() {
  // A phone that has not been here is shown what the server put at the top, which is the last week's.
  if (typeof recall(memo) !== "string") markSeen(items().filter((item) => !item.closest("#news")));
  const top = document.getElementById("news");
  if (!top) return;
  const fold = document.getElementById("earlier-news");
  const seen = recall(memo).split(" ");
  for (const item of items()) {
    const isNew = !seen.includes(item.dataset.news) && !("quiet" in item.dataset);
    (isNew ? top : fold).querySelector(".news").append(item);
  }
  top.hidden = !top.querySelector("[data-news]");
  top.querySelector("[data-put-away]").hidden = false;
  fold.hidden = !fold.querySelector("[data-news], h3");
}

document.addEventListener("click", ({ target }) => {
  if (!target.closest("[data-put-away]")) return;
  markSeen(items());
  arrange();
  scrollTo({ top: 0 });
});

addEventListener("followed", arrange);
addEventListener("pageshow", arrange);
arrange();

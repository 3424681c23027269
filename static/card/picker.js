// The thickness picker. The server sends each band's answer as a template, and this only compares.
// The card holds this script, so that the first tap needs no second request. It therefore imports nothing, and speaks to
// the other scripts by events: it hears "thickness-chosen" and "answer-outdated", and sends "answering".
{
  const byId = (id) => document.getElementById(id);
  // The thickness whose answer is shown, in inches and as it was tapped or typed.
  let chosen;

  const drawAnswer = () => {
    if (!chosen) return;
    const { inches, words } = chosen;
    const bands = [...byId("flange").querySelectorAll("template[data-low]")];
    const band = bands.find(({ dataset }) => Number(dataset.low) <= inches && inches <= Number(dataset.high));
    const answer = (band ?? byId("stop")).content.cloneNode(true);
    dispatchEvent(new CustomEvent("answering", { detail: { answer, inches } }));
    answer.querySelectorAll("a").forEach((link) => {
      const url = new URL(link.getAttribute("href"), location);
      url.searchParams.set("flange", words);
      link.href = url;
    });
    const heading = Object.assign(document.createElement("h3"), { textContent: words });
    byId("answer").replaceChildren(heading, answer);
    byId("flange").querySelectorAll("[data-inches]").forEach((button) => {
      if (Number(button.dataset.inches) === inches) button.setAttribute("aria-current", "true");
      else button.removeAttribute("aria-current");
    });
  };

  const choose = (thickness) => {
    chosen = thickness;
    drawAnswer();
    byId("flange-note").textContent = "";
    byId("answer").scrollIntoView({ block: "nearest" });
  };

  document.addEventListener("click", (event) => {
    const button = event.target.closest("#flange [data-inches]");
    // Until the picker's last template has arrived, the button is a plain link.
    if (!button || !byId("no-cartridge")) return;
    event.preventDefault();
    choose({ inches: Number(button.dataset.inches), words: button.dataset.words });
  });
  addEventListener("thickness-chosen", ({ detail }) => choose(detail));
  addEventListener("answer-outdated", drawAnswer);
  addEventListener("followed", drawAnswer);
}

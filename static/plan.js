// Zooming a plan, and tapping it to set a pin or a zone's corners. Positions are percentages of the plan.

const SVG = "http://www.w3.org/2000/svg";

function setUp(plan) {
  const frame = plan.querySelector(".window");
  const svg = frame.querySelector("svg");
  const { width, height } = svg.viewBox.baseVal;
  const form = plan.closest("form");
  const pinning = plan.dataset.mode === "pin";
  let zoom = 1;

  function read() {
    const text = pinning ? `${form.elements["pin.x"].value},${form.elements["pin.y"].value}` : form.elements.outline.value;
    return [...text.matchAll(/([\d.]+),([\d.]+)/g)].map(([, x, y]) => [Number(x), Number(y)]);
  }

  function write(points) {
    if (pinning) [form.elements["pin.x"].value, form.elements["pin.y"].value] = points.at(-1) ?? ["", ""];
    else form.elements.outline.value = points.join(" ");
    form.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function draw() {
    const points = read().map(([x, y]) => [(x * width) / 100, (y * height) / 100]);
    svg.querySelector(".drawn").setAttribute("points", points.join(" "));
    svg.querySelector(".marks").replaceChildren(...points.map(([cx, cy]) => {
      const dot = document.createElementNS(SVG, "circle");
      for (const [name, value] of Object.entries({ cx, cy, r: (pinning ? 20 : 8) / zoom })) dot.setAttribute(name, value);
      return dot;
    }));
  }

  plan.querySelector(".actions").hidden = false;
  for (const button of plan.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => {
      const middle = [(frame.scrollLeft + frame.clientWidth / 2) / zoom, (frame.scrollTop + frame.clientHeight / 2) / zoom];
      zoom = Math.min(12, Math.max(1, zoom * Number(button.dataset.zoom)));
      svg.style.width = `${100 * zoom}%`;
      frame.scrollTo(middle[0] * zoom - frame.clientWidth / 2, middle[1] * zoom - frame.clientHeight / 2);
      if (plan.dataset.mode) draw();
    });
  }
  if (!plan.dataset.mode) return;
  svg.addEventListener("click", ({ clientX, clientY }) => {
    const box = svg.getBoundingClientRect();
    const percent = (offset, size) => Math.min(100, Math.max(0, Math.round((10000 * offset) / size) / 100));
    write([...read(), [percent(clientX - box.left, box.width), percent(clientY - box.top, box.height)]]);
  });
  plan.querySelector("[data-undo]").addEventListener("click", () => write(read().slice(0, -1)));
  form.addEventListener("input", draw);
  form.addEventListener("restored", draw);
  draw();
}

document.querySelectorAll(".plan").forEach(setUp);

// Zooming a plan, and tapping it to set a pin or a zone's corners. Positions are percentages of the plan.

const SVG = "http://www.w3.org/2000/svg";

function setUp(plan) {
  const frame = plan.querySelector(".window");
  const svg = frame.querySelector("svg");
  const { width, height } = svg.viewBox.baseVal;
  const form = plan.closest("form");
  const pinning = plan.dataset.mode === "pin";
  let zoom = 1;
  // How many of the drawing's units make one pixel of the screen. Pins and corners are scaled by it.
  let pixel = 1;
  plan.dataset.started = "";

  // A plan that serves one reading after another says whose fields it fills.
  const field = (name) => form.elements[`${plan.dataset.at ?? ""}pin.${name}`];

  // Lists of points. A pin is one list of one point.
  function read() {
    const text = pinning ? `${field("x")?.value},${field("y")?.value}` : form.elements.outline.value;
    return text.split(";").map((part) => [...part.matchAll(/([\d.]+),([\d.]+)/g)].map(([, x, y]) => [Number(x), Number(y)]));
  }

  function write(outlines) {
    const point = outlines[0].at(-1);
    if (pinning) [field("x").value, field("y").value, field("plan_id").value] = point ? [...point, plan.dataset.plan] : ["", "", ""];
    else form.elements.outline.value = outlines.map((points) => points.join(" ")).join("; ");
    form.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function isOutside([x, y]) {
    const zone = svg.querySelector(".zone");
    return Boolean(zone) && !zone.isPointInFill(Object.assign(svg.createSVGPoint(), { x, y }));
  }

  function mark([x, y]) {
    const place = document.createElementNS(SVG, "g");
    place.setAttribute("transform", `translate(${x} ${y})`);
    const shape = pinning ? svg.querySelector("defs .pin").cloneNode(true) : document.createElementNS(SVG, "circle");
    if (!pinning) shape.setAttribute("r", 5 * pixel);
    place.append(shape);
    return place;
  }

  function rescale() {
    const shown = svg.getBoundingClientRect().width;
    if (!shown) return;
    pixel = width / shown;
    svg.style.setProperty("--pixel", pixel);
    if (plan.dataset.mode) draw();
  }

  function draw() {
    const outlines = read().map((points) => points.map(([x, y]) => [(x * width) / 100, (y * height) / 100]));
    svg.querySelector(".drawn").setAttribute("d", outlines.filter((points) => points.length).map((points) => `M${points.join(" ")}Z`).join(""));
    svg.querySelector(".marks").replaceChildren(...outlines.flat().map(mark));
    if (pinning) plan.querySelector("[data-outside]").hidden = !outlines[0].some(isOutside);
  }

  function change(edit) {
    const outlines = read();
    edit(outlines, outlines.at(-1));
    write(outlines);
  }

  plan.querySelector(".actions").hidden = false;
  for (const button of plan.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => {
      const middle = [(frame.scrollLeft + frame.clientWidth / 2) / zoom, (frame.scrollTop + frame.clientHeight / 2) / zoom];
      zoom = Math.min(12, Math.max(1, zoom * Number(button.dataset.zoom)));
      svg.style.width = `${100 * zoom}%`;
      frame.scrollTo(middle[0] * zoom - frame.clientWidth / 2, middle[1] * zoom - frame.clientHeight / 2);
      rescale();
    });
  }
  new ResizeObserver(rescale).observe(frame);
  if (!plan.dataset.mode) return;
  svg.addEventListener("click", ({ clientX, clientY }) => {
    const box = svg.getBoundingClientRect();
    const percent = (offset, size) => Math.min(100, Math.max(0, Math.round((10000 * offset) / size) / 100));
    change((_, last) => last.push([percent(clientX - box.left, box.width), percent(clientY - box.top, box.height)]));
  });
  plan.querySelector("[data-undo]").addEventListener("click", () => change((all, last) => last.pop() ?? (all.length > 1 && all.pop())));
  plan.querySelector("[data-another]")?.addEventListener("click", () => change((all, last) => last.length && all.push([])));
  plan.addEventListener("moved", draw);
  form.addEventListener("input", draw);
  form.addEventListener("restored", draw);
  draw();
}

const setUpNewPlans = () => document.querySelectorAll(".plan:not([data-started])").forEach(setUp);
addEventListener("followed", setUpNewPlans);
setUpNewPlans();

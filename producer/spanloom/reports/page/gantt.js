// Zooming a Gantt chart stretches time alone, and marks the axis anew.
for (const chart of document.querySelectorAll(".gantt")) {
  const MOST_ZOOM = 1024;
  const time = chart.querySelector(".time"), ticks = chart.querySelector(".ticks"), model = ticks.firstElementChild;
  const labels = time.querySelectorAll("[data-from]"), width = Number(time.getAttribute("width"));
  const [low, high] = time.dataset.span.split(" ").map(Number);
  const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
  let zoom = 1, passed = 0;

  const show = () => {
    passed = clamp(passed, 0, 1 - 1 / zoom);
    time.setAttribute("x", -passed * zoom * width);
    const from = low + passed * (high - low), length = (high - low) / zoom;
    const power = 10 ** Math.floor(Math.log10(length / 8));
    const step = [1, 2, 5, 10].find((factor) => factor * power >= length / 8) * power, first = Math.ceil(from / step);
    const marks = Array.from({ length: 9 }, (_, count) => (first + count) * step).filter((at) => at <= from + length);
    ticks.replaceChildren(...marks.map((at) => {
      const tick = model.cloneNode(true);
      tick.setAttribute("x", `${(100 * (at - from)) / length}%`);
      tick.lastElementChild.textContent = at.toLocaleString("en", { maximumSignificantDigits: 15 });
      return tick;
    }));
  };

  const magnify = (factor, pointer) => {
    const place = pointer && new DOMPoint(pointer.clientX, pointer.clientY).matrixTransform(chart.getScreenCTM().inverse());
    const share = place ? clamp((place.x - ticks.x.baseVal.value) / width, 0, 1) : 0.5, before = zoom;
    zoom = clamp(zoom * factor, 1, MOST_ZOOM);
    passed += share * (1 / before - 1 / zoom);
    time.setAttribute("width", zoom * width);
    for (const label of labels) label.classList.toggle("later", Number(label.dataset.from) > zoom);
    chart.classList.toggle("zoomed", zoom > 1);
    show();
  };

  listenForZoom(chart, magnify, (across) => {
    passed -= (across * chart.viewBox.baseVal.width) / (zoom * width);
    show();
  });
}

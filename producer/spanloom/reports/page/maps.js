// Zooms a map with its buttons, a double click or Ctrl and the wheel, and pans it by dragging.
for (const viewport of document.querySelectorAll(".viewport")) {
  const MOST_ZOOM = 32;
  const map = viewport.querySelector("svg"), { width, height } = map.viewBox.baseVal;
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  let zoom = 1, left = 0, top = 0;

  const show = () => {
    left = clamp(left, 0, width - width / zoom);
    top = clamp(top, 0, height - height / zoom);
    map.setAttribute("viewBox", `${left} ${top} ${width / zoom} ${height / zoom}`);
    map.style.setProperty("--zoom", zoom);
    map.classList.toggle("zoomed", zoom > 1);
  };

  const magnify = (factor, pointer) => {
    const box = map.getBoundingClientRect(), before = zoom;
    zoom = clamp(zoom * factor, 1, MOST_ZOOM);
    left += (pointer ? (pointer.clientX - box.left) / box.width : 0.5) * (width / before - width / zoom);
    top += (pointer ? (pointer.clientY - box.top) / box.height : 0.5) * (height / before - height / zoom);
    show();
  };

  for (const button of viewport.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => magnify(Number(button.dataset.zoom)));
  }
  map.addEventListener("dblclick", (event) => magnify(2, event));
  map.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    magnify(2 ** clamp(-event.deltaY / 100, -0.5, 0.5), event);
  }, { passive: false });
  map.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1 || zoom === 1) return;
    const scale = width / zoom / map.getBoundingClientRect().width;
    left -= event.movementX * scale;
    top -= event.movementY * scale;
    show();
  });
}

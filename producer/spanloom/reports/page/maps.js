// A picture zooms with its buttons, a double click or Ctrl and the wheel. Dragging pans it, by shares of its width.
function listenForZoom(picture, magnify, pan) {
  for (const button of picture.parentElement.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => magnify(Number(button.dataset.zoom)));
  }
  picture.addEventListener("dblclick", (event) => magnify(2, event));
  picture.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    magnify(2 ** Math.min(Math.max(-event.deltaY / 100, -0.5), 0.5), event);
  }, { passive: false });
  picture.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1 || !picture.classList.contains("zoomed")) return;
    const { width } = picture.getBoundingClientRect();
    pan(event.movementX / width, event.movementY / width);
  });
}

for (const map of document.querySelectorAll(".map")) {
  const MOST_ZOOM = 32;
  const { width, height } = map.viewBox.baseVal;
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

  listenForZoom(map, magnify, (across, down) => {
    left -= (across * width) / zoom;
    top -= (down * width) / zoom;
    show();
  });
}

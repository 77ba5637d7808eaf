// The time slider of a plan. Its data: `times` and `shares` (or false) at the start and after each step, and each
// step's ends `u` and `v` as positions in `labels`. The slider runs from 0 to 1 of the plan's whole time.
for (const player of document.querySelectorAll(".player")) {
  const PLAY_MILLISECONDS = 12000;
  const { times, shares, u, v, labels } = JSON.parse(player.querySelector("script").textContent);
  const section = player.closest("section"), slider = player.querySelector("input"), play = player.querySelector(".play");
  const links = [...section.querySelectorAll(".steps > line")], badges = [...section.querySelectorAll(".badge")];
  const cursor = section.querySelector(".cursor"), steps = links.length, end = times[steps];
  const figure = (value) => value.toLocaleString("en", value < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 });
  let done = steps, playing = null;

  // Only the links between the old moment and the new one are touched.
  const show = (count, time) => {
    for (let step = Math.min(done, count); step <= Math.max(done, count) && step < steps; step++) {
      links[step].setAttribute("class", step < count ? "" : step === count ? "current" : "later");
      badges[step]?.classList.toggle("later", step >= count);
    }
    done = count;
    const parts = [`Time ${figure(time)}`, `${figure(done)} of ${figure(steps)} links open`];
    if (shares) parts.push(`${Math.floor(1000 * shares[done] + 1e-6) / 10}% connected`);
    player.querySelector("output b").textContent = slider.ariaValueText = parts.join(" \u00b7 ");
    player.querySelector("output span").textContent =
      done < steps ? `Now building ${labels[u[done]]} \u2013 ${labels[v[done]]}` : "Complete. Drag the slider to go back in time.";
    if (!cursor) return;
    const [left, right, last] = cursor.dataset.scale.split(" ").map(Number);
    for (const name of ["x1", "x2"]) cursor.setAttribute(name, left + (right - left) * time / last);
  };

  const slide = () => {
    const time = end * slider.value;
    show(times.findLastIndex((finish) => finish <= time), time);
  };

  const pause = () => {
    cancelAnimationFrame(playing);
    playing = null;
    play.textContent = "Play";
  };

  const move = (by) => {
    const count = Math.min(Math.max(done + by, 0), steps);
    pause();
    slider.value = end ? times[count] / end : count / steps;
    show(count, times[count]);
  };

  play.addEventListener("click", () => {
    if (playing) return pause();
    const began = performance.now() - (done < steps ? slider.value : 0) * PLAY_MILLISECONDS;
    const advance = () => {
      slider.value = Math.min((performance.now() - began) / PLAY_MILLISECONDS, 1);
      slide();
      if (done < steps) playing = requestAnimationFrame(advance);
      else pause();
    };
    play.textContent = "Pause";
    advance();
  });
  slider.addEventListener("input", () => {
    pause();
    slide();
  });
  slider.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (!by) return;
    event.preventDefault();
    move(by);
  });
  for (const button of player.querySelectorAll("[data-step]")) {
    button.addEventListener("click", () => move(Number(button.dataset.step)));
  }
  show(steps, end);
}

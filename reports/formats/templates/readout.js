"use strict";

function shown(value, plot) {
  if (value === null) return "";
  if (typeof value === "string") return value;
  const unit = document.querySelector("input[name=unit]:checked");
  const isLoss = plot.yUnit === null;
  const number = isLoss ? value * unit.value : value;
  const tiny = number !== 0 && Math.abs(number) < 1e-3;
  const digits = tiny ? number.toExponential(2) : number.toFixed(isLoss && unit.id === "np" ? 4 : 3);
  return digits + " " + (isLoss ? unit.dataset.symbol : plot.yUnit);
}

// Zooming changes `at`, which is where each point lies across the frame, from 0 to 1.
const plots = new Map(
  [...document.querySelectorAll("figure")].map((figure) => [figure, JSON.parse(figure.dataset.plot)])
);

for (const [figure, plot] of plots) {
  const frame = figure.querySelector(".frame");
  const cursor = figure.querySelector(".cursor");
  let index = null;

  const update = () => {
    if (index === null) return;
    cursor.hidden = false;
    cursor.style.left = 100 * plot.at[index] + "%";
    figure.querySelector(".x-label output").value =
      Number((plot.x[index] / plot.xScale).toPrecision(7)) + " " + plot.xPrefix + plot.xUnit;
    figure.querySelectorAll(".legend output").forEach((output, curve) => {
      output.value = shown(plot.y[curve][index], plot);
    });
  };
  const point = (event) => {
    const box = frame.getBoundingClientRect();
    const at = (event.clientX - box.left) / box.width;
    const distances = plot.at.map((p) => (p < 0 || p > 1 ? Infinity : Math.abs(p - at)));
    index = distances.indexOf(Math.min(...distances));
    update();
  };
  frame.addEventListener("pointermove", point);
  frame.addEventListener("pointerdown", point);
  document.addEventListener("change", update);
}

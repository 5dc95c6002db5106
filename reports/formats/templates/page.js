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

for (const figure of document.querySelectorAll("figure")) {
  const plot = JSON.parse(figure.dataset.plot);
  const frame = figure.querySelector(".frame");
  const cursor = figure.querySelector(".cursor");
  let index = null;

  const update = () => {
    if (index === null) return;
    cursor.hidden = false;
    cursor.style.left = 100 * plot.at[index] + "%";
    figure.querySelector(".x-label output").value =
      Number(plot.x[index].toPrecision(7)) + " " + plot.xUnit;
    figure.querySelectorAll(".legend output").forEach((output, curve) => {
      output.value = shown(plot.y[curve][index], plot);
    });
  };
  const point = (event) => {
    const box = frame.getBoundingClientRect();
    const at = (event.clientX - box.left) / box.width;
    const distances = plot.at.map((position) => Math.abs(position - at));
    index = distances.indexOf(Math.min(...distances));
    update();
  };
  frame.addEventListener("pointermove", point);
  frame.addEventListener("pointerdown", point);
  document.addEventListener("change", update);
}

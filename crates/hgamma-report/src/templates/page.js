"use strict";

// Browsers keep the clipboard API from pages that are served over plain HTTP.
function copyBySelection(text) {
  const area = document.body.appendChild(document.createElement("textarea"));
  area.value = text;
  area.style.position = "fixed";
  area.select();
  const copied = document.execCommand("copy");
  area.remove();
  return copied;
}

for (const button of document.querySelectorAll("button[data-copy]")) {
  const label = button.textContent;
  button.hidden = false;
  button.addEventListener("click", async () => {
    let copied = true;
    try {
      await navigator.clipboard.writeText(button.dataset.copy);
    } catch {
      copied = copyBySelection(button.dataset.copy);
    }
    button.textContent = copied ? "Copied" : "Not copied";
    setTimeout(() => (button.textContent = label), 1500);
  });
}

// With scripts off, a point's <title> is its tooltip. Ours shows at once, and on touch too.
const tip = document.getElementById("tip");
for (const point of document.querySelectorAll(".point")) {
  const text = point.textContent;
  point.setAttribute("aria-label", text);
  point.replaceChildren();
  point.addEventListener("mouseenter", () => {
    tip.textContent = text;
    tip.style.left = 0;
    tip.hidden = false;
    const box = point.getBoundingClientRect();
    const centred = box.left + (box.width - tip.offsetWidth) / 2;
    const rightmost = document.documentElement.clientWidth - tip.offsetWidth - 4;
    tip.style.left = `${scrollX + Math.max(4, Math.min(centred, rightmost))}px`;
    tip.style.top = `${scrollY + box.top - tip.offsetHeight - 6}px`;
  });
  point.addEventListener("mouseleave", () => (tip.hidden = true));
}

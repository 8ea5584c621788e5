"use strict";

const { texts, entries } = JSON.parse(document.getElementById("reasons").textContent);

function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function reasonElement(number) {
  const [call, value] = entries[number].map(text => texts[text]);
  const summary = element("summary", "", call + " = ");
  summary.append(element("b", value === "true" || value === "false" ? value : "", value));
  const details = element("details", "", "");
  details.dataset.reason = number;
  details.append(summary);
  return details;
}

// Reasons are unfolded on demand: the whole tree of one guard can be enormous.
function unfold(details) {
  const { reason, causes } = details.dataset;
  if (details.children.length > 1) return;
  if (causes) details.append(...causes.split(" ").filter(Boolean).map(reasonElement));
  if (!reason) return;
  const [, , formula, reads, ...because] = entries[reason];
  details.append(element("div", "formula", texts[formula]));
  if (texts[reads]) details.append(element("div", "reads", texts[reads]));
  details.append(...because.map(reasonElement));
  if (because.length === 1) details.lastChild.open = true;
}
document.addEventListener("toggle", event => unfold(event.target), true);

function viewer(section) {
  const views = [...section.querySelectorAll(".view")];
  const [controls, slider, back, forward, output] = [".controls", "input", ".back", ".forward", "output"].map(s => section.querySelector(s));
  const last = views.length - 1;
  const loop = views.findIndex(view => view.classList.contains("loop"));
  let at = 0;
  function show(config) {
    at = Math.max(0, Math.min(config, last));
    views.forEach((view, i) => { view.hidden = i !== at; });
    slider.value = at;
    output.textContent = `${at} / ${last}`;
    back.disabled = at === 0;
    forward.disabled = at === last && loop < 0;
  }
  const keys = {
    ArrowLeft: () => show(at - 1),
    // The last configuration of a lasso is the first of its loop, so the run goes on from there.
    ArrowRight: () => show(at === last && loop >= 0 ? loop + 1 : at + 1),
    Home: () => show(0),
    End: () => show(last),
    l: () => loop >= 0 && show(loop),
  };
  keys.L = keys.l;
  back.addEventListener("click", keys.ArrowLeft);
  forward.addEventListener("click", keys.ArrowRight);
  slider.addEventListener("input", () => show(Number(slider.value)));
  controls.hidden = last === 0;
  show(0);
  return { section, keys };
}

const viewers = [...document.querySelectorAll(".trace")].map(viewer);
let current;

function select() {
  const named = viewers.find(v => "#" + v.section.id === location.hash);
  current = named ?? viewers[0];
  for (const v of viewers) v.section.hidden = v !== current;
  for (const link of document.querySelectorAll(".verdicts a")) {
    link.ariaCurrent = link.hash === "#" + current.section.id ? "true" : null;
  }
  named?.section.scrollIntoView();
}
addEventListener("hashchange", select);
select();

document.addEventListener("keydown", event => {
  const action = current?.keys[event.key];
  if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
});

// Shows slides that were computed in Rust. It knows nothing of any protocol.

import { Camera } from "./camera.js";
import { element, onClick } from "./elements.js";

/**
 * @typedef {[number, string][]} Changes
 * @typedef {{caption: string, rule: string | null, pieces: Changes[], states: Changes, meeting: number[],
 *   faulty: number[], choices?: [string, string][]}} Slide
 * @typedef {{keep: number, then: string[]}} Branch so many steps of the stored trace, and then these pairs
 * @typedef {{tracks: Slide[][], first: number, total: number, agents: number, opening: number, marked: number[],
 *   centre: number[], tilt: number | null, branch: Branch | null}} Data
 */

/** @type {Data} */
const data = JSON.parse(element("data", HTMLScriptElement).text);
const { tracks, first, branch } = data;
const last = first + tracks[0].length - 1;
const stage = element("tracks", HTMLElement);
const camera = new Camera(stage, data.centre, data.tilt);
const scrub = element("scrub", HTMLInputElement);
const play = element("play", HTMLButtonElement);
const follow = element("follow", HTMLInputElement);
const rule = element("rule", HTMLSelectElement);
const steps = element("steps", HTMLOListElement);
const notice = element("notice", HTMLElement);
const rows = Array.from(element("states", HTMLTableElement).tBodies[0].rows);
const items = tracks[0].map((slide, index) => {
  const [item, link] = [document.createElement("li"), document.createElement("a")];
  item.value = first + index;
  item.classList.toggle("marked", data.marked.includes(item.value));
  link.href = `#step=${item.value}`;
  link.textContent = slide.caption;
  item.append(link);
  return item;
});

let current = first;
/** The steps that pass the filters. */
let matching = items.map((item) => item.value);
/** @type {number | undefined} */
let initiator;
/** @type {number | undefined} */
let timer;
/** @type {number | undefined} */
let addressTimer;

/**
 * Slides hold only what changed, so a value is the last one written up to now.
 * @param {Slide[]} slides
 * @param {(slide: Slide) => Changes} changesOf
 * @returns {string[]}
 */
function accumulate(slides, changesOf) {
  /** @type {string[]} */
  const values = [];
  for (const slide of slides.slice(0, current - first + 1)) {
    for (const [place, value] of changesOf(slide)) values[place] = value;
  }
  return values;
}

function followed() {
  const agent = follow.valueAsNumber;
  return Number.isInteger(agent) && agent >= 0 && agent < data.agents ? agent : undefined;
}

/**
 * The end of a link to this step, with the filters and the view.
 * @param {number} step
 */
function fragment(step) {
  const parts = { step: String(step), agent: follow.value, rule: rule.value, view: camera.save() };
  return `#${new URLSearchParams(Object.entries(parts).filter(([, value]) => value !== ""))}`;
}

function updateLink() {
  element("counter", HTMLAnchorElement).href = fragment(current);
  // The address waits until the page has settled, since browsers limit how often it may change.
  window.clearTimeout(addressTimer);
  addressTimer = window.setTimeout(() => window.history.replaceState(null, "", fragment(current)), 300);
}

/**
 * @param {Slide[]} slides
 * @param {number} track
 */
function draw(slides, track) {
  for (const side of [0, 1]) {
    // The pieces are markup in which all text is already escaped.
    const [heading, ...pieces] = accumulate(slides, (slide) => slide.pieces[side]);
    element(`heading${2 * track + side}`, SVGGElement).innerHTML = heading;
    element(`panel${2 * track + side}`, SVGGElement).innerHTML = pieces.join("");
  }
  const states = accumulate(slides, (slide) => slide.states);
  rows.forEach((row, agent) => (row.cells[2 + track].textContent = states[agent]));
  element(`caption${track}`, HTMLElement).textContent = slides[current - first].caption;
}

/** @param {number} step */
function show(step) {
  items[current - first].removeAttribute("aria-current");
  current = Math.max(first, Math.min(last, step));
  tracks.forEach(draw);
  const [slide, item, chosen] = [tracks[0][current - first], items[current - first], initiator ?? followed()];
  for (const part of stage.querySelectorAll(`[data-agent="${chosen}"]`)) {
    const [x, y] = (part.getAttribute("data-at") ?? "").split(" ");
    part.insertAdjacentHTML("beforeend", `<circle class="chosen" cx="${x}" cy="${y}" r="16"/>`);
  }
  camera.apply();
  rows.forEach((row, agent) => {
    row.classList.toggle("meeting", slide.meeting.includes(agent));
    row.classList.toggle("faulty", slide.faulty.includes(agent));
    row.classList.toggle("followed", agent === chosen);
  });
  element("counter", HTMLAnchorElement).textContent = `step ${current} of ${data.total}`;
  scrub.value = String(current);
  element("back", HTMLButtonElement).disabled = previous() === undefined;
  element("forward", HTMLButtonElement).disabled = next() === undefined;
  item.setAttribute("aria-current", "step");
  if (!item.hidden) steps.scrollTop = item.offsetTop - steps.clientHeight / 2;
  document.getElementById("now")?.style.setProperty("left", `${(100 * current) / data.total}%`);
  notice.hidden = true;
  if (branch) offer(branch, slide);
  updateLink();
}

const previous = () => matching.findLast((step) => step < current);
const next = () => matching.find((step) => step > current);

function filter() {
  const agent = followed();
  /** @param {Slide} slide */
  const passes = (slide) =>
    (agent === undefined || slide.meeting.includes(agent)) && (rule.value === "" || slide.rule === rule.value);
  items.forEach((item, index) => (item.hidden = !tracks.some((slides) => passes(slides[index]))));
  matching = items.filter((item) => !item.hidden).map((item) => item.value);
  element("matches", HTMLElement).textContent =
    matching.length < items.length ? `${matching.length} of those on this page pass the filter` : "";
  show(current);
  const row = rows[agent ?? rows.length];
  if (row) row.closest(".scroll")?.scrollTo(0, row.offsetTop - 40);
}

function pause() {
  window.clearInterval(timer);
  timer = undefined;
  play.textContent = "Play";
}

function togglePlay() {
  if (timer !== undefined) return pause();
  if (next() === undefined) show(matching[0] ?? first);
  play.textContent = "Pause";
  const milliseconds = Math.max(60, Math.min(1200, 15000 / matching.length));
  timer = window.setInterval(() => {
    show(next() ?? current);
    if (next() === undefined) pause();
  }, milliseconds);
}

/** @param {number | undefined} step */
function jump(step = current) {
  pause();
  initiator = undefined;
  if (step >= first && step <= last) return show(step);
  if (branch && step <= data.total) return visit(branch, step);
  show(current);
  notice.hidden = false;
  notice.textContent =
    step > data.total
      ? `The trace has no step ${step}.`
      : `Step ${step} is not on this page. To see it, make the page with --from ${Math.max(0, step - 5)}.`;
}

/**
 * Asks the server for a branch, opened at a step.
 * @param {Branch} branch
 * @param {number} step
 */
function visit({ keep, then }, step) {
  window.clearTimeout(addressTimer);
  window.history.replaceState(null, "", fragment(current));
  window.location.assign(`/?keep=${keep}&then=${then.join(",")}&at=${step}${fragment(step)}`);
}

/**
 * Lets two agents meet after the step that is shown.
 * @param {Branch} branch
 * @param {string} action a pair, and perhaps the fall of its coins
 */
function meet({ keep, then }, action) {
  const kept = then.slice(0, Math.max(0, current - keep));
  visit({ keep: Math.min(keep, current), then: [...kept, action] }, current + 1);
}

/**
 * @param {Branch} branch
 * @param {Slide} slide
 */
function offer(branch, { choices }) {
  element("prompt", HTMLElement).textContent =
    initiator === undefined
      ? `What if, after step ${current}, others meet? Click two agents, the initiator first.`
      : `Agent ${initiator} initiates. Click the responder, or ${initiator} again to cancel.`;
  const buttons = (choices ?? []).map(([action, name]) => {
    const button = document.createElement("button");
    button.textContent = `${action} ${name}`;
    button.addEventListener("click", () => meet(branch, action));
    return button;
  });
  const lead = buttons.length > 0 ? "These meetings change something: " : "No meeting changes anything here.";
  element("choices", HTMLElement).replaceChildren(choices ? lead : "", ...buttons);
}

/** @param {number} agent */
function choose(agent) {
  pause();
  if (!branch) {
    follow.value = agent === followed() ? "" : String(agent);
    return filter();
  }
  if (initiator !== undefined && initiator !== agent) return meet(branch, `${initiator}-${agent}`);
  initiator = initiator === undefined ? agent : undefined;
  show(current);
}

/** @param {string} address */
function openLink(address) {
  const parts = new URLSearchParams(new URL(address).hash.slice(1));
  const step = Number.parseInt(parts.get("step") ?? "");
  follow.value = parts.get("agent") ?? follow.value;
  rule.value = parts.get("rule") ?? rule.value;
  camera.restore(parts.get("view") ?? "");
  filter();
  jump(parts.has("end") ? last : step >= 0 ? step : data.opening);
}

steps.append(...items);
for (const name of new Set(tracks.flat().map((slide) => slide.rule))) if (name) rule.add(new Option(name));
follow.max = String(data.agents - 1);
element("what-if", HTMLElement).hidden = !branch;
element("help", HTMLElement).append(
  data.tilt === null ? " A drag moves the picture." : " A drag turns the picture, and with Shift moves it.",
  branch ? "" : " A click on an agent follows it.",
);
for (const picture of stage.querySelectorAll(".panels > svg")) {
  if (picture instanceof SVGSVGElement) camera.steer(picture, choose);
}
rows.forEach((row, agent) => row.querySelector("button")?.addEventListener("click", () => choose(agent)));
onClick("back", () => jump(previous()));
onClick("forward", () => jump(next()));
onClick("play", togglePlay);
scrub.addEventListener("input", () => jump(Number(scrub.value)));
follow.addEventListener("input", filter);
rule.addEventListener("change", filter);
stage.addEventListener("moved", updateLink);
window.addEventListener("hashchange", (event) => openLink(event.newURL));
document.querySelector("#timeline svg")?.addEventListener("click", (event) => {
  const { left, width } = element("timeline", HTMLElement).getBoundingClientRect();
  if (event instanceof MouseEvent) jump(Math.max(0, Math.round(((event.clientX - left) / width) * data.total)));
});
document.addEventListener("keydown", (event) => {
  /** @type {Record<string, (() => void) | undefined>} */
  const actions = {
    ArrowLeft: () => jump(previous()),
    ArrowRight: () => jump(next()),
    Home: () => jump(first),
    End: () => jump(last),
    " ": event.target instanceof HTMLButtonElement ? undefined : togglePlay,
  };
  const action = event.target === follow || event.target === rule ? undefined : actions[event.key];
  if (action && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    action();
  }
});
openLink(window.location.href);

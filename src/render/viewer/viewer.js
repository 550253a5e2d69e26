// Shows slides that were computed in Rust. It knows nothing of any protocol.

import { Camera } from "./camera.js";
import { element, make, onClick } from "./elements.js";
import { explainStep, listMeetings } from "./explanation.js";

/**
 * @typedef {import("./explanation.js").Slide} Slide
 * @typedef {{keep: number, then: string[]}} Branch so many steps of the stored trace, and then these pairs
 * @typedef {{tracks: Slide[][], first: number, total: number, agents: number, opening: number, marked: number[],
 *   centre: number[], tilt: number | null, branch: Branch | null, rules: Record<string, string>,
 *   lastChance: number | null}} Data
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
const sentences = new Map(Object.entries(data.rules));
const rows = Array.from(element("states", HTMLTableElement).tBodies[0].rows);
const items = tracks[0].map((slide, index) => {
  const [item, link] = [document.createElement("li"), document.createElement("a")];
  item.value = first + index;
  item.classList.toggle("marked", data.marked.includes(item.value));
  link.href = `#step=${item.value}`;
  link.textContent = slide.caption;
  item.append(link);
  if (item.value === data.lastChance) link.append(" ", make("span", "badge unsure", "last chance of success"));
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
 * @param {(slide: Slide) => [number, string][]} changesOf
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
  const slide = slides[current - first];
  rows.forEach((row, agent) => {
    const cell = row.querySelectorAll(".state")[track];
    cell.textContent = states[agent];
    cell.classList.toggle("faulty", slide.faulty.includes(agent));
  });
  element(`step${track}`, HTMLElement).replaceChildren(...explainStep(slide, current, sentences));
  element(`next${track}`, HTMLElement).replaceChildren(...listMeetings(slide, branch && ((action) => meet(branch, action))));
}

/** @param {string} words */
function notify(words) {
  notice.hidden = false;
  notice.textContent = words;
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
    row.classList.toggle("followed", agent === chosen);
  });
  element("counter", HTMLAnchorElement).textContent = `step ${current} of ${data.total}`;
  scrub.value = String(current);
  element("back", HTMLButtonElement).disabled = earlier() === undefined;
  element("forward", HTMLButtonElement).disabled = later() === undefined;
  item.setAttribute("aria-current", "step");
  if (!item.hidden) steps.scrollTop = item.offsetTop - steps.clientHeight / 2;
  document.getElementById("now")?.style.setProperty("left", `${(100 * current) / data.total}%`);
  notice.hidden = true;
  if (follow.value !== "" && followed() === undefined) {
    notify(`There is no agent ${follow.value}. The agents are numbered from 0 to ${data.agents - 1}.`);
  }
  element("prompt", HTMLElement).textContent =
    initiator === undefined
      ? `What if, after step ${current}, others meet? Click a meeting in the list, or two agents, the initiator first.`
      : `Agent ${initiator} initiates. Click the responder, or ${initiator} again to cancel.`;
  updateLink();
}

const previous = () => matching.findLast((step) => step < current);
const next = () => matching.find((step) => step > current);
// A page that is served goes on beyond its own steps.
const earlier = () => previous() ?? (branch && first > 0 ? first - 1 : undefined);
const later = () => next() ?? (branch && last < data.total ? last + 1 : undefined);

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
  show(step > data.total ? current : step);
  notify(
    step > data.total
      ? `The trace has no step ${step}.`
      : `This page holds steps ${first} to ${last}. To see step ${step}, make it with --from ${Math.max(0, step - 5)}.`,
  );
}

/**
 * Asks the server for a branch, opened at a step.
 * @param {Branch} branch
 * @param {number} step
 */
function visit({ keep, then }, step) {
  notify(`Working out step ${step}…`);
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
  follow.value = parts.get("agent") ?? "";
  rule.selectedIndex = Math.max(0, Array.from(rule.options).findIndex(({ value }) => value === parts.get("rule")));
  camera.restore(parts.get("view") ?? "1,0,0,0,0");
  filter();
  jump(parts.has("end") ? last : step >= 0 ? step : data.opening);
}

steps.append(...items);
for (const name of new Set(tracks.flat().map((slide) => slide.rule))) if (name) rule.add(new Option(name));
follow.max = String(data.agents - 1);
for (const [name, sentence] of sentences) element("rules", HTMLElement).append(make("dt", "", name), make("dd", "", sentence));
element("prompt", HTMLElement).hidden = !branch;
element("help", HTMLElement).append(
  data.tilt === null ? " A drag moves the picture." : " A drag turns the picture, and with Shift moves it.",
  branch ? "" : " A click on an agent follows it.",
);
for (const picture of stage.querySelectorAll(".panels > svg")) {
  if (picture instanceof SVGSVGElement) camera.steer(picture, choose);
}
rows.forEach((row, agent) => row.querySelector("button")?.addEventListener("click", () => choose(agent)));
onClick("back", () => jump(earlier()));
onClick("forward", () => jump(later()));
onClick("play", togglePlay);
// Other steps are loaded only once the slider is let go.
scrub.addEventListener("input", () => scrub.valueAsNumber >= first && scrub.valueAsNumber <= last && jump(scrub.valueAsNumber));
scrub.addEventListener("change", () => scrub.valueAsNumber !== current && jump(scrub.valueAsNumber));
// A link within the page keeps the filters and the view, which its address would otherwise clear.
document.addEventListener("click", (event) => {
  const step = event.target instanceof Element && event.target.closest("a")?.getAttribute("href")?.match(/^#step=(\d+)$/);
  if (!step) return;
  event.preventDefault();
  jump(Number(step[1]));
});
window.addEventListener("pageshow", (event) => event.persisted && show(current));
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
    ArrowLeft: () => jump(earlier()),
    ArrowRight: () => jump(later()),
    Home: () => jump(0),
    End: () => jump(data.total),
    " ": event.target instanceof HTMLButtonElement ? undefined : togglePlay,
  };
  const isForField = event.target === rule ? event.key === " " : event.target === follow && !event.key.startsWith("Arrow");
  const action = isForField ? undefined : actions[event.key];
  if (action && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    action();
  }
});
openLink(window.location.href);

// Shows frames that were computed in Rust. It knows nothing of any protocol.

/**
 * @typedef {[number, string][]} Changes
 * @typedef {{step: number, caption: string, pieces: Changes[], states: Changes, meeting: number[], faulty: number[]}} Frame
 */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

/** @type {Frame[]} */
const frames = JSON.parse(element("frames", HTMLScriptElement).text);
const last = frames.length - 1;
const scrub = element("scrub", HTMLInputElement);
const play = element("play", HTMLButtonElement);
const back = element("back", HTMLButtonElement);
const forward = element("forward", HTMLButtonElement);
const steps = element("steps", HTMLOListElement);
const rows = Array.from(element("states", HTMLTableElement).tBodies[0].rows);

let current = 0;
/** @type {number | undefined} */
let timer;

/**
 * Frames hold only what changed, so a value is the last one written up to now.
 * @param {(frame: Frame) => Changes} changesOf
 * @returns {string[]}
 */
function accumulate(changesOf) {
  /** @type {string[]} */
  const values = [];
  for (const frame of frames.slice(0, current + 1)) {
    for (const [place, value] of changesOf(frame)) values[place] = value;
  }
  return values;
}

/** @param {number} index */
function show(index) {
  steps.children[current].removeAttribute("aria-current");
  current = Math.max(0, Math.min(last, index));
  const frame = frames[current];
  for (const side of [0, 1]) {
    // The pieces are markup in which all text is already escaped.
    element(`panel${side}`, SVGGElement).innerHTML = accumulate((each) => each.pieces[side]).join("");
  }
  const states = accumulate((each) => each.states);
  rows.forEach((row, agent) => {
    row.cells[2].textContent = states[agent];
    row.classList.toggle("meeting", frame.meeting.includes(agent));
    row.classList.toggle("faulty", frame.faulty.includes(agent));
  });
  element("caption", HTMLParagraphElement).textContent = frame.caption;
  element("counter", HTMLOutputElement).value = `step ${frame.step} of ${frames[last].step}`;
  scrub.value = String(current);
  back.disabled = current === 0;
  forward.disabled = current === last;
  const item = steps.children[current];
  item.setAttribute("aria-current", "step");
  if (item instanceof HTMLElement) steps.scrollTop = item.offsetTop - steps.clientHeight / 2;
}

function pause() {
  window.clearInterval(timer);
  timer = undefined;
  play.textContent = "Play";
}

function togglePlay() {
  if (timer !== undefined) return pause();
  if (current === last) show(0);
  play.textContent = "Pause";
  const milliseconds = Math.max(60, Math.min(1200, 15000 / frames.length));
  timer = window.setInterval(() => {
    show(current + 1);
    if (current === last) pause();
  }, milliseconds);
}

/** @param {number} index */
function jump(index) {
  pause();
  show(index);
}

frames.forEach((frame, index) => {
  const item = document.createElement("li");
  item.value = frame.step;
  item.textContent = frame.caption;
  item.addEventListener("click", () => jump(index));
  steps.append(item);
});
back.addEventListener("click", () => jump(current - 1));
forward.addEventListener("click", () => jump(current + 1));
play.addEventListener("click", togglePlay);
scrub.addEventListener("input", () => jump(Number(scrub.value)));
document.addEventListener("keydown", (event) => {
  /** @type {Record<string, (() => void) | undefined>} */
  const actions = {
    ArrowLeft: () => jump(current - 1),
    ArrowRight: () => jump(current + 1),
    Home: () => jump(0),
    End: () => jump(last),
    " ": event.target instanceof HTMLButtonElement ? undefined : togglePlay,
  };
  const action = actions[event.key];
  if (action && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    action();
  }
});
show(window.location.hash === "#end" ? last : 0);

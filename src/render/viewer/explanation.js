// Says in words what a step has changed, and what can happen next.

import { make } from "./elements.js";

/**
 * @typedef {[number, string][]} Changes
 * @typedef {{rule: string | null, outlook: string | null, named: string[], count: number, is_barred: boolean}} MeetingGroup
 * @typedef {{caption: string, rule: string | null, pieces: Changes[], states: Changes, meeting: number[],
 *   faulty: number[], changes: [number, string[][]][], readings: string, outlook: string | null,
 *   next: MeetingGroup[] | null}} Slide
 */

/** @param {string | null} outlook */
function badge(outlook) {
  const tone = outlook?.startsWith("cannot") ? "good" : outlook?.startsWith("must") ? "bad" : "unsure";
  return outlook === null ? "" : make("span", `badge ${tone}`, outlook);
}

/**
 * @param {string} className
 * @param {string[]} headings
 * @param {(Node | string)[][]} rows
 */
function table(className, headings, rows) {
  const head = make("tr", "", ...headings.map((heading) => make("th", "", heading)));
  const body = rows.map((cells) => make("tr", "", ...cells.map((cell) => make("td", "", cell))));
  return make("table", className, make("thead", "", head), make("tbody", "", ...body));
}

/**
 * @param {Slide} slide
 * @param {number} step
 * @param {Map<string | null, string>} sentences for each rule
 * @returns {(Node | string)[]}
 */
export function explainStep({ caption, rule, changes, readings }, step, sentences) {
  const rows = changes.flatMap(([agent, fields]) =>
    fields.map(([before, after], place) => [place === 0 ? String(agent) : "", before || "–", after || "–"]),
  );
  // The table takes the place of the caption's last part.
  const heading = rule !== null && rows.length > 0 ? caption.slice(0, caption.indexOf(` · ${rule} · `) + rule.length + 3) : caption;
  return [
    make("h3", "caption", `Step ${step}: ${heading}`),
    sentences.has(rule) ? make("p", "sentence", sentences.get(rule) ?? "") : "",
    rows.length > 0 ? table("changes", ["agent", "before", "after"], rows) : "",
    readings === "" ? "" : make("p", "readings", `Now: ${readings}`),
  ];
}

/**
 * @param {Slide} slide
 * @param {((action: string) => void) | null} choose what a click on a meeting does, if the page can play it
 * @returns {(Node | string)[]}
 */
export function listMeetings({ next, outlook }, choose) {
  const heading = make("h3", "", "What can happen next ", badge(outlook));
  if (next === null) return [heading, make("p", "remark", "There are too many meetings to list.")];
  /**
   * @param {string} action
   * @param {typeof choose} play
   */
  const offered = (action, play) => {
    const meeting = make(play ? "button" : "code", "", action);
    if (play) meeting.addEventListener("click", () => play(action));
    return [meeting, " "];
  };
  const hasOutlooks = next.some((group) => group.outlook !== null);
  const rows = next.map(({ rule, outlook: after, named, count, is_barred }) => [
    make("span", "", ...named.flatMap((action) => offered(action, is_barred ? null : choose)), count > named.length ? `and ${count - named.length} more` : ""),
    rule ?? make("i", "", is_barred ? "cannot meet" : "idle"),
    ...(hasOutlooks ? [badge(after)] : []),
  ]);
  const isSilent = next.every((group) => group.rule === null);
  return [
    heading,
    isSilent ? make("p", "sentence", "Every meeting is idle: no rule applies to any two agents that can meet.") : "",
    table("meetings", ["meetings", "rule", ...(hasOutlooks ? ["after it, the run"] : [])], rows),
  ];
}

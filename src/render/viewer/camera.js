// Zooms, moves and turns pictures whose parts say where in space they stand. Markers and words keep their size.

import { element, onClick } from "./elements.js";

const MOST_ZOOM = 64;
/** A pointer that moves by fewer pixels has clicked. */
const DRAG_FROM = 4;

/**
 * @param {Element} part
 * @param {string} attribute
 * @returns {number[]}
 */
function numbers(part, attribute) {
  return (part.getAttribute(attribute) ?? "").split(" ").map(Number);
}

export class Camera {
  zoom = 1;
  shift = [0, 0];
  turn = 0;
  lift = 0;

  /**
   * @param {HTMLElement} stage holds all the pictures, which move together
   * @param {number[]} centre the middle of a picture
   * @param {number | null} tilt how far space is seen from above, or null for a line or a plane
   */
  constructor(stage, centre, tilt) {
    this.stage = stage;
    this.centre = centre;
    this.tilt = tilt;
    element("turning-tools", HTMLElement).hidden = tilt === null;
    onClick("zoom-in", () => this.zoomBy(1.6, centre));
    onClick("zoom-out", () => this.zoomBy(1 / 1.6, centre));
    onClick("turn-left", () => this.turnBy(-Math.PI / 12, 0));
    onClick("turn-right", () => this.turnBy(Math.PI / 12, 0));
    onClick("reset-view", () => this.restore("1,0,0,0,0"));
  }

  /** The view as a link holds it, or nothing if it is the first one. */
  save() {
    const view = [this.zoom, ...this.shift, this.turn, this.lift].map((x) => Number(x.toFixed(3))).join(",");
    return view === "1,0,0,0,0" ? "" : view;
  }

  /** @param {string} view */
  restore(view) {
    const values = view.split(",").map(Number);
    if (values.length !== 5 || !values.every(Number.isFinite) || values[0] <= 0) return;
    [this.zoom, this.shift[0], this.shift[1], this.turn, this.lift] = values;
    this.moved();
  }

  /**
   * @param {number} factor
   * @param {number[]} fixed the place that stays where it is
   */
  zoomBy(factor, fixed) {
    const zoom = Math.min(MOST_ZOOM, Math.max(0.4, this.zoom * factor));
    const offset = [0, 1].map((i) => fixed[i] - this.centre[i]);
    this.shift = [0, 1].map((i) => offset[i] - ((offset[i] - this.shift[i]) * zoom) / this.zoom);
    this.zoom = zoom;
    this.moved();
  }

  /**
   * @param {number} turn about the vertical axis
   * @param {number} lift towards a view from above
   */
  turnBy(turn, lift) {
    const tilt = this.tilt ?? 0;
    this.turn += turn;
    this.lift = Math.max(-Math.PI / 2 - tilt, Math.min(Math.PI / 2 - tilt, this.lift + lift));
    this.moved();
  }

  moved() {
    this.apply();
    this.stage.dispatchEvent(new Event("moved"));
  }

  /**
   * @param {number[]} spot a place in the first view, and its depth
   * @returns {number[]}
   */
  project([x, y, depth]) {
    let [right, up] = [x - this.centre[0], this.centre[1] - y];
    if (this.tilt !== null) {
      const [sin, cos] = [Math.sin(this.tilt), Math.cos(this.tilt)];
      const [away, height] = [up * sin + depth * cos, up * cos - depth * sin];
      const turned = right * Math.sin(this.turn) + away * Math.cos(this.turn);
      right = right * Math.cos(this.turn) - away * Math.sin(this.turn);
      up = turned * Math.sin(this.tilt + this.lift) + height * Math.cos(this.tilt + this.lift);
    }
    return [this.centre[0] + this.shift[0] + this.zoom * right, this.centre[1] + this.shift[1] - this.zoom * up];
  }

  apply() {
    this.stage.classList.toggle("zoomed", this.zoom > 1);
    for (const part of this.stage.querySelectorAll("[data-at]")) {
      const spot = numbers(part, "data-at");
      const [x, y] = this.project(spot);
      part.setAttribute("transform", `translate(${(x - spot[0]).toFixed(2)} ${(y - spot[1]).toFixed(2)})`);
    }
    for (const path of this.stage.querySelectorAll("[data-through]")) {
      const all = numbers(path, "data-through");
      const [from, ...rest] = [0, 3, 6].filter((i) => i < all.length).map((i) => this.project(all.slice(i)));
      path.setAttribute("d", `M${from}${rest.length === 1 ? "L" : "Q"}${rest}`);
    }
    for (const circle of this.stage.querySelectorAll("circle.distance")) {
      if (!circle.hasAttribute("data-r")) circle.setAttribute("data-r", String(numbers(circle, "r")));
      circle.setAttribute("r", String(numbers(circle, "data-r")[0] * this.zoom));
    }
  }

  /**
   * Lets the pointer move a picture. A click is passed on with the agent nearest to it, if one is near.
   * @param {SVGSVGElement} picture
   * @param {(agent: number) => void} choose
   */
  steer(picture, choose) {
    /** @param {MouseEvent} event */
    const placeOf = (event) => {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM()?.inverse());
      return [x, y];
    };
    /** @type {{last: number[], isDrag: boolean} | undefined} */
    let press;
    picture.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      press = { last: placeOf(event), isDrag: false };
      picture.setPointerCapture(event.pointerId);
    });
    picture.addEventListener("pointermove", (event) => {
      if (!press) return;
      const place = placeOf(event);
      const [dx, dy] = [place[0] - press.last[0], place[1] - press.last[1]];
      if (!press.isDrag && Math.hypot(dx, dy) < DRAG_FROM) return;
      press = { last: place, isDrag: true };
      if (this.tilt !== null && !event.shiftKey) return this.turnBy(dx / 120, dy / 120);
      this.shift = [this.shift[0] + dx, this.shift[1] + dy];
      this.moved();
    });
    picture.addEventListener("pointercancel", () => (press = undefined));
    picture.addEventListener("pointerup", (event) => {
      const agent = press?.isDrag === false ? this.nearest(picture, placeOf(event)) : undefined;
      press = undefined;
      if (agent !== undefined) choose(agent);
    });
    picture.addEventListener("wheel", (event) => {
      // The wheel alone scrolls the page. A pinch on a touchpad comes with Ctrl too.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-Math.max(-60, Math.min(60, event.deltaY)) / 150), placeOf(event));
    });
  }

  /**
   * @param {Element} picture
   * @param {number[]} place
   * @returns {number | undefined}
   */
  nearest(picture, [x, y]) {
    let [agent, least] = [/** @type {number | undefined} */ (undefined), 24];
    for (const part of picture.querySelectorAll("[data-agent]")) {
      const [u, v] = this.project(numbers(part, "data-at"));
      const distance = Math.hypot(u - x, v - y);
      if (distance < least) [agent, least] = [numbers(part, "data-agent")[0], distance];
    }
    return agent;
  }
}

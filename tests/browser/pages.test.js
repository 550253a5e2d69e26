// Drives the viewer, the report, `explore` and the Explorer in Chromium.
// SPP names the program and CHROMIUM the browser; with SCREENSHOTS, pictures go to that folder.

import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const HOSTILE = "<script>alert(1)</script>";
const PRINTED = "leader --variant printed --positions hostile.csv";

const program = resolve(process.env.SPP ?? "target/debug/spp");
const folder = mkdtempSync(join(tmpdir(), "spp-pages-"));
const files = pathToFileURL(folder).href;
writeFileSync(join(folder, "hostile.csv"), `id,x,y\nbase,0,0\n${HOSTILE},3,0\n"<img src=x onerror=alert(2)>",0,4\n`);

const found = () => execFileSync("sh", ["-c", "command -v chromium || command -v google-chrome"]).toString().trim();
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? found(),
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function spp(code, command) {
  const outcome = spawnSync(program, [...command.split(" "), "--seed", "1"], { cwd: folder, encoding: "utf8" });
  assert.equal(outcome.status, code, outcome.stdout + outcome.stderr);
  return outcome.stdout;
}

/** Starts `spp explore`, and gives its address. */
async function served(context, command) {
  const server = spawn(program, `explore ${command} --port 0`.split(" "), { cwd: folder });
  context.after(() => server.kill());
  return String(await once(server.stdout, "data")).match(/http:\/\/127\.0\.0\.1:\d+/)[0];
}

async function assertRefusesOtherSites(home) {
  const status = async (headers) => (await once(get(home, { headers, agent: false }), "response"))[0].resume().statusCode;
  assert.equal(await status({ Origin: home }), 200);
  for (const headers of [{ Origin: "http://other.invalid" }, { Host: "other.invalid" }, { "Sec-Fetch-Site": "cross-site" }]) {
    assert.equal(await status(headers), 403, JSON.stringify(headers));
  }
}

/** The middle of an agent's marker among the true positions, in pixels. */
async function placeOf(page, agent) {
  const marker = page.locator(`#panel0 [data-agent="${agent}"] > :first-child`);
  await marker.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await marker.boundingBox();
  return [x + width / 2, y + height / 2];
}

const clickAgent = async (page, agent) => page.mouse.click(...(await placeOf(page, agent)));
const isAt = (page, step) => page.locator("#counter", { hasText: `step ${step} of` }).waitFor();

/** Fails on any console error, dialog, or request that leaves `home`. */
async function visit(home, path, use) {
  const page = await browser.newPage();
  const troubles = [];
  page.on("console", (message) => {
    // The Explorer has no icon, and browsers ask for one unbidden.
    if (message.type() === "error" && !message.location().url.endsWith("/favicon.ico")) troubles.push(message.text());
  });
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => {
    troubles.push(`a dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  await page.route(
    (url) => !url.href.startsWith(home),
    (route) => {
      troubles.push(`a request for ${route.request().url()}`);
      return route.abort();
    },
  );
  await page.goto(home + path);
  await use(page);
  await page.close();
  assert.deepEqual(troubles, []);
}

async function look(page, name, { mustFit = true } = {}) {
  for (const width of [390, 1200]) {
    await page.setViewportSize({ width, height: 900 });
    if (mustFit) assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= width, name);
    if (process.env.SCREENSHOTS) {
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${width}.png`), fullPage: true });
    }
  }
}

test("the viewer steps, scrubs and plays, and shows ids as text", async () => {
  spp(1, `check ${PRINTED} --trace wrong.json`);
  spp(0, "trace html wrong.json --out wrong.html");
  await visit(files, "/wrong.html", async (page) => {
    await isAt(page, 0);
    await page.click("#forward");
    await isAt(page, 1);
    assert.match(await page.textContent("#states tbody tr:nth-child(2)"), /green, label \(3, 0\)/);
    await page.keyboard.press("ArrowRight");
    await isAt(page, 2);
    await page.keyboard.press("ArrowLeft");
    await isAt(page, 1);
    await page.locator("#scrub").fill("0");
    assert.match(await page.textContent("#states tbody tr:nth-child(2)"), /blue$/);
    await page.click("#play");
    await page.getByText("step 3 of 3").waitFor();
    assert.equal(await page.locator("td.faulty").count(), 1);
    for (const part of [".banner", "#states"]) assert.ok((await page.textContent(part)).includes(HOSTILE));
    assert.ok((await page.textContent("#panel0")).includes("<script>"));
    await look(page, "viewer");
  });
});

for (const [name, run] of Object.entries({
  line: "greenish -n 6 -k 1",
  plane: "self-stabilising -n 12 -k 2 --start two-frames",
  space: "leader -n 8 -k 3",
  vector: "vector -n 8 -k 2",
})) {
  test(`the viewer draws ${run}`, async () => {
    spp(0, `run ${run} --trace ${name}.json`);
    spp(0, `trace html ${name}.json --out ${name}.html`);
    await visit(files, `/${name}.html#end`, async (page) => {
      const last = await page.innerHTML("#panel1");
      await page.locator("#scrub").fill(String(await page.locator("#steps li").evaluateAll((all) => all[Math.floor(0.8 * all.length)].value)));
      const earlier = await page.innerHTML("#panel1");
      assert.ok(earlier !== last && !/NaN|Infinity/.test(earlier + last));
      await look(page, name);
    });
  });
}

test("the viewer jumps to the fault, follows an agent, filters by rule, and links to a step", async () => {
  spp(1, "run leader --variant printed -n 100 -k 2 --plot long.html");
  await visit(files, "/long.html", async (page) => {
    await page.click("#turning");
    await page.locator("#steps li.marked[aria-current]").waitFor();
    assert.match(await page.textContent("#step0 .caption"), /approve/);

    await page.selectOption("#rule", "approve");
    const listed = () => page.locator("#steps li:visible").allTextContents();
    assert.ok((await listed()).length >= 2 && (await listed()).every((step) => step.includes("approve")));
    await page.selectOption("#rule", "");
    await page.fill("#follow", "7");
    assert.ok((await listed()).length >= 3 && (await listed()).every((step) => /^(7-\d+|\d+-7) /.test(step)));
    await page.click("#forward");
    const caption = await page.textContent("#step0 .caption");
    assert.ok((await listed()).some((step) => step.startsWith(caption.replace(/^Step \d+: /, ""))));
    assert.equal(await page.locator("#panel0 .chosen").count(), 1);

    const link = await page.locator("#counter").evaluate((counter) => counter.href);
    await page.goto(`${files}/long.html#step=1&rule=approve&view=2,0,0,0,0`);
    await isAt(page, 1);
    await page.press("#rule", "ArrowRight");
    assert.match(await page.textContent("#step0 .caption"), /approve/);
    await page.goto(`${files}/long.html#step=2&agent=100`);
    await isAt(page, 2);
    assert.deepEqual([await page.inputValue("#rule"), await page.locator(".zoomed").count()], ["", 0]);
    assert.match(await page.textContent("#notice"), /no agent 100/);
    await page.goto("about:blank");
    await page.goto(link);
    assert.deepEqual([await page.textContent("#step0 .caption"), await page.inputValue("#follow")], [caption, "7"]);
    await look(page, "followed");
  });
});

test("the viewer zooms, and turns space without moving a label off its agent", async () => {
  spp(0, "run leader -n 8 -k 3 --plot turned.html");
  await visit(files, "/turned.html#end", async (page) => {
    const gap = async () => {
      const [[x, y], [u, v]] = [await placeOf(page, 1), await placeOf(page, 2)];
      return Math.hypot(x - u, y - v);
    };
    const first = await gap();
    await page.click("#zoom-in");
    assert.ok(Math.abs((await gap()) / first - 1.6) < 0.02);
    await page.click("#reset-view");
    await clickAgent(page, 3);
    assert.equal(await page.inputValue("#follow"), "3");
    const [x, y] = await placeOf(page, 1);
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + 90, y + 20, { steps: 3 });
    await page.mouse.up();
    assert.ok(Math.abs((await gap()) - first) > 2);
    const shifts = (side) =>
      page.locator(`#panel${side} [data-agent]`).evaluateAll((all) => all.map((part) => part.transform.baseVal[0].matrix.e));
    const labels = await shifts(1);
    (await shifts(0)).forEach((shift, agent) => assert.ok(Math.abs(shift - labels[agent]) < 0.1));
    await look(page, "turned");
  });
});

test("a long run has a timeline, on which each reset is marked", async () => {
  const { resets } = JSON.parse(spp(0, "run self-stabilising -n 10 -k 1 --start two-frames --json --plot resets.html"));
  await visit(files, "/resets.html", async (page) => {
    assert.ok(resets.length > 0);
    assert.equal(await page.locator("#timeline a.reset").count(), resets.length);
    await page.locator("#timeline a.reset").first().click();
    await page.locator("#step0 .caption", { hasText: resets[0].cause }).waitFor();
    const total = Number(await page.getAttribute("#scrub", "max"));
    await page.locator("#timeline svg").click();
    assert.ok(Math.abs((await page.inputValue("#scrub")) / total - 0.5) < 0.02);
    await look(page, "timeline");
  });
});

test("two variants stand side by side, with their first difference marked", async () => {
  spp(1, `check ${PRINTED} --trace wrong.json`);
  spp(0, "trace html wrong.json --variant repaired --out both.html");
  await visit(files, "/both.html", async (page) => {
    await page.click("#parting");
    await isAt(page, 3);
    assert.match(await page.textContent("#step0 .caption"), /approve/);
    assert.match(await page.textContent("#step1 .caption"), /nothing changes/);
    await look(page, "compared");
    const [left, right] = await Promise.all([0, 1].map((track) => page.locator(".track").nth(track).boundingBox()));
    assert.ok(left.y === right.y && left.x < right.x);
  });
});

/** Each row of the list of meetings, as its cells. */
const meetings = (page, track = 0) =>
  page.locator(`#next${track} tbody tr`).evaluateAll((rows) => rows.map((row) => Array.from(row.cells, (cell) => cell.textContent.trim())));

test("the viewer says which label is wrong, what the rule does, and when the run could still be saved", async () => {
  spp(0, "verify leader-printed-labels --report why");
  await visit(files, "/why/leader-printed-labels.1.html#end", async (page) => {
    assert.match(await page.textContent(".banner"), /Agent 2 has the label 5, where -5 would agree with agents 0.*1/);
    assert.match(await page.textContent("#step0"), /the leader's own list L.*blue.*green/);
    await page.click("#last-chance");
    await isAt(page, 2);
    assert.deepEqual(await meetings(page), [
      ["1-2 2-1", "multilaterate", "cannot fail any more"],
      ["0-2 2-0", "approve", "must fail"],
      ["0-1 1-0", "idle", "may still fail"],
    ]);
    await look(page, "why");
    await page.click("nav a");
    await page.getByText("Step through it").first().waitFor();
  });
});

test("at a deadlock every meeting is idle, and the repair has a way out", async () => {
  spp(1, "check self-stabilising --variant printed -n 2 -k 1 --property stabilises --trace dead.json");
  spp(0, "trace html dead.json --variant repaired --out dead.html");
  await visit(files, "/dead.html", async (page) => {
    assert.deepEqual(await meetings(page, 0), [["0-1 1-0", "idle", "must fail"]]);
    assert.deepEqual(await meetings(page, 1), [["0-1 1-0", "count", "cannot fail any more"]]);
    assert.match(await page.textContent(".banner.unsure"), /as repaired, 0-1 fires the rule count/);
    await look(page, "deadlock");
  });
});

test("a deadlock on a network names the pairs that cannot meet, and the fatal step comes before the fault shows", async () => {
  spp(0, "verify range-self-stabilising leader-printed-finishes --report more");
  await visit(files, "/more/range-self-stabilising.1.html", async (page) => {
    assert.deepEqual((await meetings(page)).at(-1), ["1-2 2-1", "cannot meet", ""]);
    await look(page, "network");
    await page.goto(`${files}/more/leader-printed-finishes.1.html`);
    assert.match(await page.textContent(".banner"), /goes wrong at step 2.*shows at step 3/);
  });
});

test("an election that elects nobody is not green, and has no invented positions", async () => {
  assert.equal(JSON.parse(spp(0, "run election -n 12 --json --plot nobody.html")).measures.leaders, 0);
  await visit(files, "/nobody.html#end", async (page) => {
    assert.match(await page.textContent(".banner.plain"), /unique leader: no; leaders = 0/);
    assert.match(await page.textContent("#panel1"), /follower, coin heads5/);
    assert.doesNotMatch(await page.innerText("body"), /position|grey|starts at/);
    await look(page, "election");
  });
});

test("the report opens with its conclusion and findings, and leads from a theorem to its evidence", async () => {
  const faults = "leader-printed self-stabilising-printed-correct detection-interactions epidemic-doubling-one-contact";
  spp(0, `verify ${faults} range-self-stabilising range-vector vector-spreads --report site`);
  await visit(files, "/site/index.html", async (page) => {
    await look(page, "report");
    assert.ok((await page.locator("#findings").boundingBox()).height < 900);
    await page.getByText("Algorithm 1 can give a wrong label").click();
    await look(page, "findings");
    await page.click("nav a");
    await page.getByRole("link", { name: "Beyond the paper" }).click();
    assert.equal(await page.locator("#range-self-stabilising p .badge.plain").textContent(), "refuted");
    await page.click("nav a");
    await page.getByRole("link", { name: "Theorem 3", exact: true }).click();
    await look(page, "theorem");

    await page.click("#epidemic-doubling-one-contact a");
    assert.equal(await page.locator(".claim math msqrt").count(), 1);
    for (const words of ["limit of the test", "Rival rejected", "spp verify epidemic-doubling-one-contact --test 1 --seed 1"]) {
      assert.ok((await page.textContent("body")).includes(words), words);
    }
    await look(page, "statistical-claim");
    await page.goto(`${files}/site/leader-printed-labels.html`);
    await look(page, "refuted-claim");
    for (const [width, media] of [[390, "screen"], [720, "print"]]) {
      await page.setViewportSize({ width, height: 900 });
      await page.emulateMedia({ media });
      assert.ok(await page.locator("pre, figure").evaluateAll((all) => all.every((part) => part.scrollWidth <= part.clientWidth)));
    }
  });
});

test("explore lets two clicked agents meet, goes back, and saves a branch that replays", async (context) => {
  writeFileSync(join(folder, "line.csv"), `id,x\nbase,0\n${HOSTILE},3\nfar,-5\n`);
  spp(1, "check leader --variant printed --positions line.csv --trace line.json");
  const home = await served(context, "line.json --step 2");
  await assertRefusesOtherSites(home);
  await visit(home, "/", async (page) => {
    await isAt(page, 2);
    assert.equal(await page.locator("#save").count(), 0);
    await page.getByRole("button", { name: "2-0", exact: true }).click();
    await page.getByText("Wrong: no interaction").first().waitFor();
    await isAt(page, 3);
    await page.click("#back");
    await clickAgent(page, 1);
    assert.match(await page.textContent("#prompt"), /Agent 1 initiates/);
    await clickAgent(page, 2);
    await page.locator(".banner.good", { hasText: "Stabilised" }).waitFor();
    assert.match(await page.textContent("#step0 .caption"), /: 1-2 .* multilaterate/);
    assert.equal(await page.locator("#branches li").count(), 3);
    await look(page, "what-if");

    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    await download.saveAs(join(folder, "saved.json"));
    assert.match(spp(0, "trace replay saved.json"), /3 steps.\nStabilised/);
    const command = (await page.textContent("#command")).replace(/^spp (.*) --seed 1$/, "$1");
    assert.match(spp(0, command), /1-2 .* multilaterate[^]*Stabilised/);
    await page.click("#compare");
    await page.getByText("do not differ").waitFor();
    await page.click("nav a");
    await isAt(page, 3);
  });
  assert.equal((await fetch(`${home}/?keep=2&then=1-7`)).status, 400);
});

test("the Explorer finds the wrong label, and shows ids as text", async (context) => {
  const home = await served(context, PRINTED);
  await assertRefusesOtherSites(home);
  await visit(home, "/", async (page) => {
    await page.click("text=Run to completion");
    await page.locator("a", { hasText: "Always consistent" }).click();
    await page.locator(".path-list a", { hasText: "0-2 approve" }).waitFor();
    await page.locator("section svg").first().waitFor();
    assert.ok((await page.textContent("section")).includes(`agent 1 (id ${HOSTILE}): green`));
    await look(page, "explorer", { mustFit: false });
  });
});

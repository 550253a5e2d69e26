// Drives the viewer, the report and the Explorer in Chromium.
// SPP names the program and CHROMIUM the browser; with SCREENSHOTS, pictures go to that folder.

import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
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
}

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
    const isAt = async (step) => assert.equal(await page.textContent("#counter"), `step ${step} of 3`);
    await isAt(0);
    await page.click("#forward");
    await isAt(1);
    assert.match(await page.textContent("#states tbody tr:nth-child(2)"), /green, label \(3, 0\)/);
    await page.keyboard.press("ArrowRight");
    await isAt(2);
    await page.keyboard.press("ArrowLeft");
    await isAt(1);
    await page.locator("#scrub").fill("0");
    assert.match(await page.textContent("#states tbody tr:nth-child(2)"), /blue$/);
    await page.click("#play");
    await page.getByText("step 3 of 3").waitFor();
    assert.equal(await page.locator("tr.faulty").count(), 2);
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
      await page.locator("#scrub").fill(String(Math.floor((await page.getAttribute("#scrub", "max")) * 0.8)));
      const earlier = await page.innerHTML("#panel1");
      assert.ok(earlier !== last && !/NaN|Infinity/.test(earlier + last));
      await look(page, name);
    });
  });
}

test("the report leads from a claim to its plot and its counterexample", async () => {
  spp(0, "verify leader-printed-labels vector-time-line range-self-stabilising --report site");
  await visit(files, "/site/index.html", async (page) => {
    assert.deepEqual(await page.locator(".claims .badge").allTextContents(), ["refuted", "consistent with", "refuted"]);
    assert.equal(await page.locator("#vector-time-line .evidence > svg").count(), 6);
    await look(page, "report");
    await page.getByText("Step through it").first().click();
    await page.getByText("step 0 of 3").waitFor();
  });
});

test("the Explorer finds the wrong label, and shows ids as text", async (context) => {
  const server = spawn(program, `explore ${PRINTED} --port 0`.split(" "), { cwd: folder });
  context.after(() => server.kill());
  const [home] = String(await once(server.stdout, "data")).match(/http:\/\/127\.0\.0\.1:\d+/);
  for (let tries = 0; tries < 100 && !(await fetch(home).catch(() => false)); tries++) {
    await new Promise((wake) => setTimeout(wake, 100));
  }
  await visit(home, "/", async (page) => {
    await page.click("text=Run to completion");
    await page.locator("a", { hasText: "Always consistent" }).click();
    await page.locator(".path-list a", { hasText: "0-2 approve" }).waitFor();
    await page.locator("section svg").first().waitFor();
    assert.ok((await page.textContent("section")).includes(`agent 1 (id ${HOSTILE}): green`));
    await look(page, "explorer", { mustFit: false });
  });
});

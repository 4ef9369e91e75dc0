import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { Tab, desktop, finish, origin, scratch, site, visitor } from "./driver.js";

after(finish);

const WALL = `start = [0.1, 0.2]
goal = [0.9, 0.2]
bounds = { min = [0, 0], max = [1, 1] }
obstacles = [{ shape = "box", min = [0.4, 0.0], max = [0.5, 0.6] }]
planner = { samples = 300 }`;

const MAP = {
  "hall.pgm": `P2 40 20 255 ${Array.from({ length: 800 }, (_, cell) => (cell % 40 === 20 && cell < 560 ? 0 : 254)).join(" ")}`,
  "hall.yaml": "image: hall.pgm\nresolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\nfree_thresh: 0.2\noccupied_thresh: 0.65",
};

const plan = (...words) => JSON.parse(desktop("plan", ...words, "--json").stdout);

async function runToEnd(tab) {
  await tab.settled();
  await tab.key("End");
  return tab.until("a path", (state) => state.cost !== null && !state.busy);
}

async function openWall(t) {
  const tab = await visitor(t);
  await tab.open("?paused");
  await tab.drop({ "wall.toml": WALL });
  await tab.until("the file to open", (state) => state.scene === "wall" && state.step > 0);
  await tab.key("End");
  return tab;
}

test("both trees grow, and then the path shows", async (t) => {
  const tab = await visitor(t);
  await tab.open("index.html?scene=maze&samples=2000");
  const early = await tab.until("the first steps", (state) => state.step > 3);
  await tab.until("both trees to grow", (state) => state.members.every((count, tree) => count > early.members[tree]));
  await tab.key("End");
  const end = await tab.until("a path", (state) => state.cost !== null);
  assert.equal(end.cost, plan("maze", "--samples", "2000").cost);
  for (const pixels of await tab.ink()) assert(pixels > 500, `${pixels} pixels`);
});

test("a lesson turns, and its link opens that page", async (t) => {
  const tab = await visitor(t);
  await tab.open("?lesson=one-expand");
  await tab.until("the first page", (state) => state.page === 1);
  await tab.key("ArrowRight");
  await tab.until("the second page", (state) => state.page === 2 && !state.busy);
  await tab.key("Control+Shift+L");
  await tab.click("Copy the link");
  assert.equal((await tab.until("the link", (state) => state.copied)).copied, `${site}?lesson=one-expand&page=2`);
});

test("an obstacle drags, and the edit survives a reload", async (t) => {
  const tab = await openWall(t);
  await tab.key("t");
  await tab.key("e");
  assert((await tab.settled()).cost > 1.1);
  await tab.drag(await tab.pixelOf([0.45, 0.3]), await tab.pixelOf([0.45, 0.7]));
  const edited = await tab.until("a straight path", (state) => state.cost < 0.95 && state.unsaved && !state.busy);
  await tab.page.waitForTimeout(1000);
  await tab.page.reload();
  await tab.click("Recover edits");
  await tab.until("the edits", (state) => state.scene === "wall" && state.unsaved && state.theme === "dark");
  await tab.key("End");
  await tab.until("the same path", (state) => state.cost === edited.cost);
  assert.equal(plan(await tab.download(() => tab.key("Control+s"))).cost, edited.cost);
});

test("a map opens from the picker with its picture, and an SVG downloads", async (t) => {
  const tab = await visitor(t);
  await tab.open("?paused");
  for (const [name, text] of Object.entries(MAP)) writeFileSync(join(scratch, name), text);
  const [picker] = await Promise.all([tab.page.waitForEvent("filechooser"), tab.key("Control+o")]);
  await picker.setFiles(Object.keys(MAP).map((name) => join(scratch, name)));
  await tab.until("the map", (state) => state.scene === "hall" && state.step > 0);
  await tab.key("End");
  const { cost } = await tab.until("a path", (state) => state.cost !== null && !state.busy);
  await tab.key("Control+e");
  await tab.click("SVG");
  assert(!(await tab.state()).widgets.some(({ name }) => name === "MP4"));
  const name = await tab.download(() => tab.click("Download"));
  assert.match(readFileSync(join(scratch, name), "utf8"), /<svg[^]*<path/);
  assert.equal(plan(name).cost, cost, "the still reopens on the desktop");
});

test("a link round-trips, short for a built-in scene and in the fragment once edited", async (t) => {
  const tab = await visitor(t);
  const reader = await visitor(t);
  const roundTrip = async () => {
    await tab.key("Control+Shift+L");
    await tab.click("Copy the link");
    const sent = await tab.settled();
    assert.equal(await tab.page.evaluate(() => navigator.clipboard.readText()), sent.copied);
    await reader.open(sent.copied);
    const opened = await reader.settled();
    for (const key of ["scene", "start", "options", "step", "members"]) assert.deepEqual(opened[key], sent[key], key);
    return sent.copied;
  };
  await tab.open("?scene=islands&paused");
  await tab.click("Samples");
  await tab.key("Control+a");
  await tab.page.keyboard.type("350\n");
  await tab.until("the typed count", (state) => state.options.samples === 350);
  await tab.open("?scene=islands&samples=400&termination=best-path&step=37");
  assert.equal(await roundTrip(), `${site}?scene=islands&samples=400&termination=best-path&step=37`);
  await tab.key("e");
  await tab.drag(await tab.pixelOf([0.24, 0.69]), await tab.pixelOf([0.2, 0.8]));
  await tab.until("the edit", (state) => state.unsaved);
  assert(String(await roundTrip()).startsWith(`${site}#run=`));
});

test("the debugger steps by lines, a race runs, and a trace replays", async (t) => {
  const tab = await visitor(t);
  await tab.open("?scene=islands&race=bfmt,rrt-star&samples=400&paused");
  const raced = await runToEnd(tab);
  assert.equal(raced.lanes[1].cost, plan("islands", "--samples", "400", "--planner", "rrt-star").cost);
  const traced = plan("islands", "--samples", "200", "--seed", "9", "--trace", "run.jsonl");
  await tab.open("?scene=islands&step=5");
  await tab.key("d");
  await tab.key(".");
  await tab.until("a line", (state) => state.line !== null);
  await tab.drop({ "run.jsonl": readFileSync(join(scratch, "run.jsonl"), "utf8") });
  await tab.until("the replay", (state) => state.line === null && state.step > 0);
  await tab.key("End");
  await tab.until("the replayed path", (state) => state.cost === traced.cost);
});

for (const scene of ["cube-5d", "se2-bug-trap", "se3-wall", "parallel-parking", "two-link-arm", "shelf-arm"]) {
  test(`${scene} is the desktop's run, to the bit`, async (t) => {
    const tab = await visitor(t, { viewport: { width: 720, height: 480 } });
    await tab.open(`?scene=${scene}&seed=7&paused`);
    const end = await runToEnd(tab);
    const expected = plan(scene, "--seed", "7");
    assert.deepEqual([end.cost, end.lanes[0].checks], [expected.cost, expected.checks]);
    // A saved run holds a checksum of every step, and the desktop warns if its own run differs.
    const saved = await tab.download(() => tab.key("Alt+r"));
    assert.match(readFileSync(join(scratch, saved), "utf8"), /crc32/);
    assert.equal(desktop("plan", saved, "--json").stderr, "");
  });
}

for (const query of ["planner=bit-star", "planner=rrt-sharp", "planner=est", "anytime=true&batches=3"]) {
  test(`${query} is the desktop's run, to the bit`, async (t) => {
    const tab = await visitor(t, { viewport: { width: 720, height: 480 } });
    await tab.open(`?scene=islands&paused&${query}`);
    const end = await runToEnd(tab);
    const expected = plan("islands", ...query.split("&").map((pair) => `--${pair}`));
    assert.deepEqual([end.cost, end.lanes[0].checks], [expected.cost, expected.checks]);
  });
}

test("a run that never ends leaves the page answering", async (t) => {
  const tab = await visitor(t);
  await tab.open("?scene=no-path&max-inserts=20000000&max-draws=1000000000000&samples=200000&paused");
  await tab.until("the run to begin", (state) => state.step === 0 && state.busy);
  await tab.key("t");
  await tab.until("the theme to change while it plans", (state) => state.theme === "dark" && state.busy);
  await tab.drop({ "wall.toml": WALL });
  await tab.until("another scene to take its place", (state) => state.scene === "wall" && state.step > 0);
});

test("a browser that cannot suspend work still plans", async (t) => {
  const tab = await visitor(t, {}, () => delete WebAssembly.Suspending);
  await tab.open("?scene=maze&paused");
  assert.equal((await runToEnd(tab)).cost, plan("maze").cost);
});

test("fingers pan, pinch and drag the start", async (t) => {
  const tab = await visitor(t, { hasTouch: true, viewport: { width: 420, height: 760 } });
  await tab.open("?scene=islands&step=200");
  await tab.frames();
  const before = await tab.settled();
  const [x, y] = before.start_pixel;
  await tab.touch([[x, y]], [[x, y - 15]], [[x, y - 30]]);
  await tab.until("the start to move", (state) => state.start[1] > before.start[1] + 0.5);
  await tab.key("End");
  await tab.touch([[200, 200]], [[220, 200]], [[250, 200]]);
  await tab.until("the view to pan", (state) => state.camera.offset[0] !== 0 && state.camera.zoom === 1);
  await tab.touch([[180, 200], [240, 200]], [[170, 200], [250, 200]], [[150, 200], [270, 200]], [[130, 200], [290, 200]]);
  await tab.until("the view to zoom", (state) => state.camera.zoom > 1.5);
});

test("the embedded form runs in an iframe, without menus", async (t) => {
  const tab = await visitor(t);
  await tab.open("?scene=bug-trap&step=300");
  await tab.key("Control+Shift+L");
  await tab.click("Copy as an iframe");
  const { copied: link } = await tab.until("the HTML", (state) => state.copied);
  await tab.page.goto(`${origin}/notes?html=${encodeURIComponent(`<link rel="icon" href="data:,"><h1>Week 3</h1>${link}`)}`);
  const frame = new Tab(tab.page, await (await tab.page.waitForSelector("iframe")).contentFrame());
  const state = await frame.until("the run", (state) => state.step === 300 && state.widgets);
  assert(!state.widgets.some(({ name }) => ["File", "Samples"].includes(name)));
  assert.equal(await frame.frame.getAttribute("#full", "href"), `${site}?scene=bug-trap&step=300`);
});

test("a bad link and a lack of WebGL 2 are explained", async (t) => {
  const tab = await visitor(t);
  await tab.page.goto(`${site}?scene=<b>maze</b>`);
  await tab.page.getByText("there is no scene called `<b>maze</b>`").waitFor();
  const old = await visitor(t, {}, () => (HTMLCanvasElement.prototype.getContext = () => null));
  await old.page.goto(site);
  await old.page.getByText("bfmt needs WebGL 2").waitFor();
});

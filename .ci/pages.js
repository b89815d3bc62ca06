// Uses the pages that .ci/outside-tools has written to the current folder, as a reader would, in headless Chromium.
const assert = require("node:assert/strict");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const PHONE = { viewport: { width: 375, height: 700 }, colorScheme: "dark" };
const LAPTOP = { viewport: { width: 1280, height: 800 } };

// A term is laid out to the width, which is not what is being compared.
const oneLine = (text) => text.replace(/\s+/g, " ").trim();

async function main() {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });

  async function visit(name, device, use) {
    const page = await browser.newPage({ ...device, offline: true });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => faults.push(message.text()));
    page.on("request", (request) => /^(file|data):/.test(request.url()) || faults.push(request.url()));
    await page.goto(pathToFileURL(`${name}.html`).href);
    const shows = async (selector, text) => assert.equal(oneLine(await page.locator(selector).innerText()), text, `${name}: ${selector}`);
    const lists = async (selector, texts) => assert.deepEqual((await page.locator(selector).allInnerTexts()).map(oneLine), texts, `${name}: ${selector}`);
    await use({ page, shows, lists, press: (key) => page.keyboard.press(key) });
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} is wider than the screen`);
    assert.deepEqual(faults, [], name);
    await page.screenshot({ path: `${name}-${device === PHONE ? "phone" : "laptop"}.png` });
    await page.close();
  }

  for (const device of [LAPTOP, PHONE]) {
    await visit("loop", device, async ({ page, shows, lists, press }) => {
      await shows("#term mark", "Y := 1");
      await press("End");
      assert.match(await page.locator("#ending").innerText(), /^done in 6 steps: {X = 0, Y = 1} .*another step was possible/);
      await page.locator("#slider").fill("4");
      await press("ArrowLeft");
      await page.click("#back");
      await page.waitForURL(/#step=2$/);
      await page.reload();
      await shows("#position", "step 2 of 6");
      await shows("#term mark", "Y");
      await lists(".bar", ["AS_Id", "BS_Eq1", "CS_IfStep", "CS_Par2"]);
      await shows(".level:not(.ruled)", "st(Y) = 1");
      await lists("#store dd", ["1"]);
      assert.match(await page.locator("#term code").innerText(), /^par\n  skip\nwith\n  if /);
    });
    await visit("typed", device, async ({ page, shows, lists, press }) => {
      const source = async (kind) => (await page.locator(`#source .${kind}`).allInnerTexts()).join("");
      for (let i = 0; i < 9; i++) await press("ArrowRight");
      await shows(".line.current", "times [nat]");
      await shows("#instruction .effect", "nat :: nat :: s → nat :: s");
      await lists("#stack .operand dt", ["1", "3"]);
      assert.equal(await source("current"), "R * N");
      await page.locator(".line", { hasText: "minus" }).hover();
      assert.equal(await source("linked"), "N - 1");
      await page.locator("#source span", { hasText: ">" }).hover();
      await lists(".line.linked .text", ["load N", "push 0", "less"]);
      await page.locator(".line", { hasText: /^end/ }).click();
      await press("ArrowRight");
      await shows(".line.current .text", "while");
      await press("End");
      await shows("#ending", "done in 49 steps: {N = 0, R = 6}");
      await page.getByRole("tab", { name: "Register code" }).click();
      assert.ok(await page.locator("#listing").isHidden());
      assert.match(await page.locator("#other").innerText(), /main/);
      await page.getByRole("tab", { name: "Stack code" }).click();
    });
    await visit("compiled", device, async ({ page, shows, press }) => {
      await page.locator(".line", { hasText: /^greater/ }).click();
      assert.equal((await page.locator("#source .current").allInnerTexts()).join(""), "first > last");
      await page.locator(".line", { hasText: /^ref map_2/ }).click();
      await press("ArrowRight");
      await press("ArrowRight");
      await shows("#instruction .text", "bind");
      await press("ArrowRight");
      await shows("#stack dl > :first-child dt", "<fn map_2 <fn lambda>>");
      await press("End");
      assert.match(await page.locator("#ending").innerText(), /length_sum\(10, 385\)/);
    });
    await visit("refused", device, async ({ shows, lists }) => {
      await lists(".line .type", ["[nat]", "", ""]);
      await shows(".line.clash", "plus");
      await shows("#source .clash", "plus");
    });
    await visit("long", device, async ({ page, shows }) => {
      await page.click("#next");
      await shows("#term mark", "3 + 3");
      assert.ok(oneLine(await page.locator("#term code").innerText()).endsWith("149 + 150"));
    });
    await visit("race", device, async ({ page, shows, lists, press }) => {
      assert.equal(await page.locator(".node").count(), 23);
      await shows("#position", "choose a step");
      await page.locator("#moves button", { hasText: "thread 2 X := X + 1" }).click();
      await lists("#schedule li", ["thread 2 reads X = 0"]);
      await shows("#term code", "par X := X + 1 with X := 0 + 1 end");
      await page.locator("#outcomes button", { hasText: "{X = 2}" }).click();
      await lists("#store dd", ["2"]);
      await press("Home");
      await press("2");
      await press("1");
      await page.waitForURL(/step=2$/);
      await page.reload();
      await shows("#term code", "par X := 0 + 1 with X := 0 + 1 end");
    });
  }
  await visit("book", LAPTOP, async ({ page, lists }) => {
    await lists(".line .type", ["[nat]", "[nat, nat]", "[nat, nat, nat]", "[nat, nat]", "[bool]"]);
    const size = await page.locator(".line.current .text").evaluate((text) => parseFloat(getComputedStyle(text).fontSize));
    assert.ok(size >= 24, `a short program is too small to project, at ${size}px`);
  });
  await visit("names", LAPTOP, async ({ page, shows, press }) => {
    await shows("#term mark", '"</script>" := 1');
    await press("End");
    await press("ArrowLeft");
    await shows("#term mark", '"*) \\l &lt; {$#^~""é变" := 3');
    assert.equal(await page.locator("script").count(), 2);
  });
  await visit("endless", LAPTOP, async ({ page, shows, press }) => {
    await press("End");
    assert.match(await page.locator("#ending").innerText(), /^stopped after 10000 steps/);
    for (let i = 0; i < 50; i++) await press("ArrowLeft");
    await shows("#position", "step 9950 of 10000");
  });
  await visit("calls", LAPTOP, async ({ page }) => {
    await page.locator(".line", { hasText: /^call / }).last().click();
    await page.click("#next");
    assert.equal(await page.locator("#calls li").count(), 2);
    assert.match(await page.locator(".line.waiting").innerText(), /^call /);
  });
  await visit("classic", LAPTOP, async ({ page, shows, press }) => {
    await press("End");
    await shows("#source .current", "plus");
    assert.match(await page.locator("#ending").innerText(), /^after 1 step, stuck/);
  });
  await visit("machine_names", LAPTOP, async ({ page, shows, press }) => {
    await press("End");
    await press("ArrowLeft");
    await shows("#instruction .text", 'store "*) \\l &lt; {$#^~""é变"');
    assert.equal(await page.locator("script").count(), 2);
  });
  await visit("machine_endless", LAPTOP, async ({ shows, lists, press }) => {
    await press("End");
    await shows("#position", "step 10000 of 10000");
    await lists("#store dd", ["1250"]);
  });
  await visit("ml", LAPTOP, async ({ shows, lists, press }) => {
    await press("End");
    await shows("#term mark", "1 div 0");
    await lists("#store dd", ["1"]);
  });
  await visit("lists", LAPTOP, async ({ page, shows, lists }) => {
    const overflowing = await page.evaluate(() => {
      const overflows = (element) => element.scrollHeight > element.clientHeight + 1 || element.scrollWidth > element.clientWidth + 1;
      const steps = [];
      for (let step = 0; step <= $("#slider").max; step++, $("#next").click()) {
        if ([document.documentElement, $(".tree")].some(overflows)) steps.push(step);
      }
      return steps;
    });
    assert.deepEqual(overflowing, [], "these steps do not fit the window");
    await page.locator("#slider").fill("105");
    await lists(".bar", ["RefuteTag", "MatchName", "MatchName", "MatchRecord", "MatchUnion", "Case", "LetBound"]);
    await page.locator("#term .name", { hasText: "cons" }).click();
    await shows("#definition code", "lambda(hd:int). lambda(tl:list). fold [cons={hd=hd, tl=tl}] as list");
  });
  await visit("par_loop", LAPTOP, async ({ page, lists }) => {
    await page.locator("#outcomes button", { hasText: "{X = 2, Y = 1}" }).click();
    await lists("#store dd", ["2", "1"]);
  });
  await visit("sum", LAPTOP, async ({ page }) => assert.equal(await page.locator(".bar").count(), 7));
  await visit("peterson", LAPTOP, async ({ page, shows }) => {
    await page.locator(".node.done").first().click();
    await shows("#term code", "skip");
  });
  await visit("large", LAPTOP, async ({ page, lists }) => {
    assert.match(await page.locator("#summary").innerText(), /too large to draw/);
    await page.locator("#outcomes button", { hasText: "{X = 12}" }).click();
    await lists("#store dd", ["12"]);
  });
  await browser.close();
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});

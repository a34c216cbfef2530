// Installs ground-share.vsix in code-server, which is VS Code in a browser, and uses it.
// `code-server`, `chromium` and `ground-share` must be on the path.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const PROGRAM = "main :- lenght([], _).\n\nunused(X).\n";

const which = (name) => execFileSync("which", [name]).toString().trim();

/** While VS Code starts, its own requests for fixes cancel one from the keyboard. And a file that is being saved is empty. */
async function eventually(attempt) {
  for (const deadline = Date.now() + 60_000; ; await sleep(200)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

async function addressOf(server) {
  for await (const line of createInterface(server.stdout)) {
    const [, address] = line.match(/listening on (http:\S+)/) ?? [];
    if (address) return address;
  }
  assert.fail("code-server has ended");
}

test("shows findings, applies a quick fix and obeys a changed setting", { timeout: 300_000 }, async (context) => {
  const home = mkdtempSync(join(tmpdir(), "ground-share-"));
  const [project, file] = [join(home, "project"), join(home, "project", "a.pl")];
  const [programs, data] = [join(home, ".local", "bin"), join(home, "data")];
  for (const folder of [join(project, ".vscode"), programs, join(data, "User")]) mkdirSync(folder, { recursive: true });
  writeFileSync(file, PROGRAM);
  writeFileSync(join(data, "User", "settings.json"), JSON.stringify({ "telemetry.telemetryLevel": "off" }));
  // Where pipx puts it.
  symlinkSync(which("ground-share"), join(programs, "ground-share"));
  const folders = ["--user-data-dir", data, "--extensions-dir", join(data, "extensions")];
  const options = { env: { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: "{}" }, detached: true };
  execFileSync("code-server", [...folders, "--install-extension", "ground-share.vsix"], options);
  const flags = "--auth none --bind-addr 127.0.0.1:0 --disable-telemetry --disable-update-check --disable-workspace-trust";
  const server = spawn("code-server", [...folders, ...flags.split(" ")], options);
  context.after(() => {
    process.kill(-server.pid, "SIGKILL");
    rmSync(home, { recursive: true, maxRetries: 5 });
  });
  const address = await addressOf(server);
  const browser = await chromium.launch({ executablePath: which("chromium") });
  context.after(() => browser.close());
  const page = await browser.newPage();
  await page.route((url) => url.hostname !== "127.0.0.1", (route) => route.abort());
  page.setDefaultTimeout(90_000);
  await page.goto(`${address}?folder=${project}`);
  await page.getByRole("treeitem", { name: "a.pl" }).dblclick();
  const [error, warning] = ["error", "warning"].map((severity) => page.locator(`.squiggly-${severity}`));
  await error.waitFor();
  await warning.waitFor();

  const briefly = { timeout: 3000 };
  await eventually(async () => {
    await page.keyboard.press("Escape");
    await page.getByText("lenght").first().click(briefly);
    await page.keyboard.press("Control+.");
    await page.getByText("Change `lenght` to `length`").waitFor(briefly);
  });
  await page.keyboard.press("Enter");
  await error.waitFor({ state: "detached" });
  await page.keyboard.press("Control+s");
  await eventually(() => assert.equal(readFileSync(file, "utf8"), PROGRAM.replace("lenght", "length")));

  // With an entry, `unused/1` is dead code.
  writeFileSync(join(project, ".vscode", "settings.json"), JSON.stringify({ "groundShare.entries": ["main"] }));
  await page.keyboard.press("Control+Shift+m");
  await page.getByText("unused/1 is never called").first().waitFor();
});

// Starts `ground-share lsp`, and starts it again when its settings change.

import { statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import { commands, type ExtensionContext, type FileSystemWatcher, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const SECTION = "groundShare";
/** The settings that the server takes under the same names. */
const SERVER_OPTIONS = ["files", "entries", "libraries", "allow", "possible"];

let client: LanguageClient | undefined;
/** Restarts wait for one another, so that two servers never run. */
let lastRestart: Promise<void> = Promise.resolve();

/** An editor that is started from a desktop often lacks the shell's path, so the installers' folders count too. */
function findProgram(): string | undefined {
  const name = process.platform === "win32" ? "ground-share.exe" : "ground-share";
  const installers = [".local", ".cargo"].map((folder) => join(homedir(), folder, "bin"));
  // A relative folder would let a workspace supply the program.
  const folders = (process.env.PATH ?? "").split(delimiter).filter(isAbsolute).concat(installers);
  return folders.map((folder) => join(folder, name)).find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

async function start(watcher: FileSystemWatcher): Promise<void> {
  const settings = workspace.getConfiguration(SECTION);
  const command = settings.get<string>("path") || findProgram();
  if (!command) {
    void window.showErrorMessage(`ground-share was not found. Install it, or name it in the setting ${SECTION}.path.`);
    return;
  }
  client = new LanguageClient(
    SECTION,
    "ground-share",
    { command, args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "prolog" })),
      initializationOptions: Object.fromEntries(SERVER_OPTIONS.map((key) => [key, settings.get(key)])),
      synchronize: { fileEvents: watcher },
    },
  );
  // The client shows the user why it could not start.
  await client.start().catch(() => undefined);
}

export async function deactivate(): Promise<void> {
  // A server that never started cannot be stopped.
  await client?.dispose().catch(() => undefined);
  client = undefined;
}

export function activate(context: ExtensionContext): Promise<void> {
  const watcher = workspace.createFileSystemWatcher("**/{*.pl,*.plt,*.pro,*.prolog,ground-share.toml}");
  const restart = (): Promise<void> => (lastRestart = lastRestart.then(deactivate).then(() => start(watcher)));
  context.subscriptions.push(
    watcher,
    commands.registerCommand(`${SECTION}.restart`, restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SECTION) && restart()),
  );
  return restart();
}

// The main process runs the native engine for a sandboxed window.
import { fileURLToPath } from "node:url";
import { app, BrowserWindow, ipcMain } from "electron";
import { permutationGlm } from "voxstat";

ipcMain.handle("analyse", async (_, bytes) => {
  const { contrasts } = await permutationGlm({ data: bytes, oneSample: true, tfce: true, shuffles: 1000 });
  return contrasts[0].tfce.significant;
});

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
app
  .whenReady()
  .then(() => new BrowserWindow({ webPreferences: { preload: beside("preload.cjs") } }).loadFile(beside("index.html")));
app.on("window-all-closed", () => app.quit());

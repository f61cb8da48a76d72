const { contextBridge, ipcRenderer } = require("electron");

contextBridge.exposeInMainWorld("analyseNatively", (bytes) => ipcRenderer.invoke("analyse", bytes));

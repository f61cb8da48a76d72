/** The script inside a report. It turns each map's pictures into a viewer when the reader comes near it. */
import type { PackedMap } from "../packed.ts";
import type { Place } from "../presentation.ts";
import { Stage } from "./stage.ts";
import { meshWith } from "./surface-scene.ts";
import { Viewer } from "./viewer.ts";

function holds({ volume, meshes }: PackedMap, place: Place): boolean {
  return meshes ? meshWith(meshes, place) >= 0 : Boolean(volume) && place.vertex == null && place.x != null;
}

/** Makes a row lead to its peak until `signal` aborts. */
function link(row: HTMLElement, go: () => void, signal: AbortSignal): void {
  const choose = (): void => {
    for (const other of row.closest("section")?.querySelectorAll("[aria-current]") ?? []) other.ariaCurrent = null;
    row.ariaCurrent = "true";
    go();
  };
  Object.assign(row, { tabIndex: 0, title: "Show this peak" });
  row.addEventListener("click", choose, { signal });
  row.addEventListener("keydown", ({ key }) => key === "Enter" && choose(), { signal });
  signal.addEventListener("abort", () => {
    for (const name of ["tabindex", "title", "aria-current"]) row.removeAttribute(name);
  });
}

function enliven(figure: HTMLElement, stage: Stage): void {
  const map = JSON.parse(figure.dataset.map ?? "") as PackedMap;
  let viewer: Promise<Viewer> | undefined;
  const open = (): Promise<Viewer> => (viewer ??= Viewer.open(figure, map, stage));
  const observer = new IntersectionObserver((entries) => entries.some((entry) => entry.isIntersecting) && open(), {
    rootMargin: "400px",
  });
  observer.observe(figure);
  stage.lost.addEventListener("abort", () => observer.disconnect());
  for (const row of figure.closest("section")?.querySelectorAll<HTMLElement>("[data-place]") ?? []) {
    const place = JSON.parse(row.dataset.place ?? "") as Place;
    if (holds(map, place)) link(row, async () => (await open()).goTo(place), stage.lost);
  }
}

const stage = Stage.open();
if (stage) for (const figure of document.querySelectorAll<HTMLElement>("[data-map]")) enliven(figure, stage);

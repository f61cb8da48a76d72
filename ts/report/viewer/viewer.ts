/** One figure's viewer: its controls, panes, colour scale and readout. */
import { colourOf, legend } from "../colour-scale.ts";
import { type Html, html } from "../html.ts";
import { count, decimal } from "../numbers.ts";
import { type PackedMap, packP, unpackP } from "../packed.ts";
import type { Place } from "../presentation.ts";
import { listen } from "./gestures.ts";
import type { Scene, Spot } from "./scene.ts";
import type { Stage } from "./stage.ts";
import { surfaceScene } from "./surface-scene.ts";
import { volumeScene } from "./volume-scene.ts";

const LEVELS = [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1];
const TALLEST_PANE = 340;

function markup({ thresholds, scale, caption }: PackedMap, { rows, hint }: Scene, levels: number[]): Html {
  const tests = thresholds?.tests.map((test) => html`<option>${test}</option>`);
  const controls =
    thresholds &&
    html`<div class="controls"><label>Test <select>${tests}</select></label>
<label>Corrected <input type="range" max="${levels.length - 1}" value="${levels.indexOf(thresholds.alpha)}"><span class="level"></span></label>
<span class="passing"></span></div>`;
  const panes = rows.map(
    (row) =>
      html`<div class="${row[0].turn && "surface"}">${row.map(
        ({ aspect }) =>
          html`<div style="flex: ${100 * aspect}; max-width: ${TALLEST_PANE * aspect}px"><canvas role="img" ${row.length <= 3 && html`tabindex="0"`} style="aspect-ratio: ${aspect}"></canvas><span></span></div>`,
      )}</div>`,
  );
  const words = thresholds ? `${scale} in colour where the test passes, over the unthresholded map in grey.` : caption;
  return html`${controls}<div class="slices">${panes}</div>
<div class="status"><output></output><span class="legend"></span></div><figcaption>${words} ${hint}</figcaption>`;
}

export class Viewer {
  private readonly levels: number[];
  private readonly canvases: HTMLCanvasElement[];
  private spot: Spot;
  private test = 0;
  private isQueued = false;

  static async open(figure: HTMLElement, map: PackedMap, stage: Stage): Promise<Viewer> {
    const { volume, meshes = [], largest } = map;
    await stage.ready();
    const scene = await (volume ? volumeScene(volume, largest, stage) : surfaceScene(meshes, largest, stage));
    const stills = [...figure.childNodes];
    const restore = (): void => {
      figure.classList.remove("viewer");
      figure.replaceChildren(...stills);
    };
    try {
      stage.lost.throwIfAborted();
      stage.lost.addEventListener("abort", restore);
      return new Viewer(figure, map, scene);
    } catch (error) {
      restore();
      throw error;
    }
  }

  private constructor(
    private readonly figure: HTMLElement,
    private readonly map: PackedMap,
    private readonly scene: Scene,
  ) {
    this.levels = [...new Set([...LEVELS, map.thresholds?.alpha ?? 1])].sort((a, b) => a - b);
    figure.innerHTML = markup(map, scene, this.levels).text;
    figure.classList.add("viewer");
    this.canvases = [...figure.querySelectorAll("canvas")];
    for (const [i, pane] of scene.rows.flat().entries())
      listen(this.canvases[i], pane, (next) => this.move(next(this.spot)));
    this.spot = this.threshold();
    scene.reveal?.(this.spot);
    this.draw();
    figure.oninput = () => {
      this.threshold();
      this.move(this.spot);
    };
    new ResizeObserver(() => this.move(this.spot)).observe(this.canvases[0]);
  }

  goTo(place: Place): void {
    this.spot = this.scene.locate(place);
    this.scene.reveal?.(this.spot);
    this.draw();
    this.figure.scrollIntoView({ block: "nearest" });
  }

  private move(spot: Spot): void {
    this.spot = spot;
    if (this.isQueued) return;
    this.isQueued = true;
    requestAnimationFrame(() => {
      this.isQueued = false;
      if (this.canvases[0].isConnected) this.draw();
    });
  }

  private write(selector: string, content: Html): void {
    const element = this.figure.querySelector(selector);
    if (element) element.innerHTML = content.text;
  }

  /** Paints what passes the controls' test and level, and gives the peak of that, or else of the whole map. */
  private threshold(): Spot {
    const [slider, test] = [
      this.figure.querySelector("input"),
      this.figure.querySelector("select")?.selectedIndex ?? 0,
    ];
    const level = slider && this.levels[slider.valueAsNumber];
    const passing = level ? packP(level) : 1;
    const range = { least: Infinity, most: 0, signs: new Set<number>() };
    let [total, best, peak] = [0, -Infinity, { part: 0, node: 0 }];
    for (const [part, { mask, values, p }] of this.scene.parts.entries()) {
      for (let node = 0; node < mask.length; node++) {
        if (!mask[node]) continue;
        const [size, passes] = [Math.abs(values[node]), p[test][node] >= passing];
        const rank = size + (passes ? 2 * this.map.largest : 0);
        if (rank > best) [best, peak] = [rank, { part, node }];
        if (!passes) continue;
        total++;
        range.least = Math.min(range.least, size);
        range.most = Math.max(range.most, size);
        range.signs.add(values[node] < 0 ? -1 : 1);
      }
    }
    this.test = test;
    this.scene.paint(({ values, p }, node) => (p[test][node] >= passing ? colourOf(values[node], range) : undefined));
    const words = `p ≤ ${decimal(level ?? 1)}`;
    slider?.setAttribute("aria-valuetext", words);
    this.write(".level", html`${words}`);
    this.write(".passing", html`Passing ${this.scene.unit}: ${count(total)}`);
    this.write(".legend", html`${legend(this.map.scale, range)}`);
    return peak;
  }

  private draw(): void {
    const { scene, spot, map } = this;
    for (const [i, pane] of scene.rows.flat().entries()) {
      const canvas = this.canvases[i];
      canvas.ariaLabel = pane.draw(canvas, spot);
      canvas.nextElementSibling?.replaceChildren(canvas.ariaLabel);
    }
    const { mask, values, p } = scene.parts[spot.part];
    const kind = /uncorrected|unadjusted/i.test(map.thresholds?.tests[this.test] ?? "") ? "uncorrected" : "corrected";
    const corrected = map.thresholds && `, ${kind} p = ${decimal(unpackP(p[this.test][spot.node]))}`;
    const value = html`<b>${map.scale} = ${decimal(Number(values[spot.node].toPrecision(3)))}</b>${corrected}`;
    this.write("output", html`${scene.describe(spot)}: ${mask[spot.node] ? value : "not tested"}`);
  }
}

/**
 * The page's one NiiVue, out of sight. Browsers allow few WebGL contexts, so every viewer draws here and copies the
 * picture to canvases of its own.
 */
import { Niivue } from "@niivue/niivue";
import { BACKGROUND } from "../colour-scale.ts";

export class Stage {
  private readonly loss = new AbortController();
  /** Aborts if the browser takes the context away. */
  readonly lost = this.loss.signal;
  readonly niivue = new Niivue({
    interactive: false,
    isResizeCanvas: false,
    isNearestInterpolation: true,
    isOrientationTextVisible: false,
    backColor: [...BACKGROUND.map((level) => level / 255), 1],
    loadingText: "",
    logLevel: "error",
    crosshairWidth: 0,
  });
  private attached?: Promise<unknown>;
  private owner?: object;

  private constructor(private readonly canvas: HTMLCanvasElement) {
    document.createElement("div").append(canvas);
    canvas.addEventListener("webglcontextlost", () => this.loss.abort());
  }

  /** Nothing where the browser lacks what a viewer needs. */
  static open(): Stage | undefined {
    const canvas = document.createElement("canvas");
    return "DecompressionStream" in window && canvas.getContext("webgl2") ? new Stage(canvas) : undefined;
  }

  async ready(): Promise<void> {
    this.attached ??= this.niivue.attachToCanvas(this.canvas, true);
    await this.attached;
  }

  /** Clears the stage and lets `load` fill it, unless `owner` had it last. */
  take(owner: object, load: (niivue: Niivue) => void): Niivue {
    if (this.owner === owner) return this.niivue;
    for (const volume of [...this.niivue.volumes]) this.niivue.removeVolume(volume);
    for (const mesh of [...this.niivue.meshes]) this.niivue.removeMesh(mesh);
    load(this.niivue);
    this.owner = owner;
    return this.niivue;
  }

  /** Draws the scene at the size that `target` has on the screen, and gives its context for marks on top. */
  copyTo(target: HTMLCanvasElement): CanvasRenderingContext2D {
    const { clientWidth, clientHeight } = target;
    const [width, height] = [clientWidth, clientHeight].map((size) => Math.max(1, Math.round(size * devicePixelRatio)));
    for (const canvas of [this.canvas, target])
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.niivue.drawScene();
    const context = target.getContext("2d") as CanvasRenderingContext2D;
    context.drawImage(this.canvas, 0, 0);
    return context;
  }
}

/** Pointer and keys on a pane. The wheel is left to the page. */
import type { Pane, Spot } from "./scene.ts";

const STEPS: Record<string, number[]> = {
  ArrowLeft: [-1, 0, 0],
  ArrowRight: [1, 0, 0],
  ArrowDown: [0, -1, 0],
  ArrowUp: [0, 1, 0],
  PageDown: [0, 0, -1],
  PageUp: [0, 0, 1],
};
/** A pointer that moved further was dragged. */
const CLICK_PIXELS = 4;

/** `move` gets a function from the present spot to the next. */
export function listen(canvas: HTMLCanvasElement, pane: Pane, move: (next: (spot: Spot) => Spot) => void): void {
  let last: PointerEvent | undefined;
  let travel = 0;
  const pick = ({ offsetX, offsetY }: PointerEvent): void =>
    move((spot) => pane.pick(offsetX / canvas.clientWidth, offsetY / canvas.clientHeight, spot) ?? spot);

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    [last, travel] = [event, 0];
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!last) return;
    const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
    [last, travel] = [event, travel + Math.hypot(right, down)];
    if (travel < CLICK_PIXELS) return;
    if (!pane.turn) return pick(event);
    pane.turn(right / canvas.clientWidth, down / canvas.clientHeight);
    move((spot) => spot);
  };
  canvas.onpointerup = (event) => last && travel < CLICK_PIXELS && pick(event);
  canvas.onlostpointercapture = () => {
    last = undefined;
  };
  canvas.onkeydown = (event) => {
    if (!Object.hasOwn(STEPS, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move((spot) => pane.step(STEPS[event.key], spot));
  };
}

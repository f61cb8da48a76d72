/** Simulated experiments on two tasks, which share one region and have one each of their own. */
import { seeded } from "./random.ts";

const SHARED = [0, 18, 46];
const TASKS = { memory: [40, -48, 44], language: [-48, 22, 10] };

type Task = keyof typeof TASKS;

function experiments(task: Task): { name: string; subjects: number; foci: number[][] }[] {
  const { uniform, normal } = seeded(task.length);
  const anywhere = (): number[] => {
    const direction = [normal(), normal(), normal()];
    const scale = Math.cbrt(uniform()) / Math.hypot(...direction);
    return [66 * scale * direction[0], 84 * scale * direction[1] - 18, 62 * scale * direction[2] + 10];
  };
  return Array.from({ length: 40 }, (_, i) => {
    const subjects = 10 + Math.floor(30 * uniform());
    const near = [SHARED, TASKS[task]]
      .filter(() => uniform() < 0.6)
      .map((centre) => centre.map((own) => own + 5 * normal()));
    const foci = [...near, ...Array.from({ length: Math.ceil(0.7 * subjects * uniform()) }, anywhere)];
    return { name: `${task} ${i + 1}`, subjects, foci: foci.map((focus) => focus.map(Math.round)) };
  });
}

export function sleuth(task: Task): string {
  const blocks = experiments(task).map(
    ({ name, subjects, foci }) =>
      `// ${name}\n// Subjects=${subjects}\n${foci.map((focus) => `${focus.join("\t")}\n`).join("")}`,
  );
  return `// Reference=MNI\n${blocks.join("\n")}`;
}

export function fociTable(): string {
  const rows = (Object.keys(TASKS) as Task[]).flatMap((task) =>
    experiments(task).flatMap(({ name, subjects, foci }) =>
      foci.map((focus) => `${[name, task, subjects, ...focus].join("\t")}\n`),
    ),
  );
  return `study\ttask\tsubjects\tx\ty\tz\n${rows.join("")}`;
}

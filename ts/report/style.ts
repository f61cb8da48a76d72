/** The report's style sheet. */
export const STYLE = `
:root { color-scheme: light dark; --ink: #1b2130; --soft: #5b6478; --line: #dde1ea; --paper: #fff; --tint: #f4f6fa;
  --bar: #9aa8c7; --first: #1d64d8; --second: #c93c12; --warn: #fff5dc;
  --third: #12805c; --fourth: #8b46c7; --fifth: #a87400; --sixth: #0d8aa3; }
@media (prefers-color-scheme: dark) { :root { --ink: #e6e9f0; --soft: #9da6ba; --line: #333a4a; --paper: #161a23;
  --tint: #1f2531; --bar: #5a6888; --first: #7fb0ff; --second: #ff9066; --warn: #3a3118;
  --third: #5fd0a5; --fourth: #c9a0f5; --fifth: #e8c352; --sixth: #62d2e8; } }
* { box-sizing: border-box; }
body { font: 15px/1.55 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 1000px;
  margin: 0 auto; padding: 24px 20px 60px; overflow-wrap: anywhere; }
h1 { font-size: 28px; margin: 0 0 12px; }
h2 { font-size: 20px; margin: 36px 0 2px; padding-top: 18px; border-top: 1px solid var(--line); }
dl { display: flex; flex-wrap: wrap; gap: 8px 36px; margin: 0; }
dt, figcaption, .lead, .references, footer { color: var(--soft); font-size: 13.5px; }
dd { margin: 0; font-weight: 600; }
.lead { margin: 0 0 10px; }
.warning { background: var(--warn); border-radius: 6px; padding: 8px 12px; margin: 12px 0 0; }
.blocks { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 380px), 1fr)); gap: 20px; margin-top: 20px; }
.wide { grid-column: 1 / -1; min-width: 0; }
figure { margin: 0; }
.slices { background: rgb(16, 18, 24); color: #c3c9d6; border-radius: 8px; padding: 12px; margin-bottom: 6px; }
.slices > div { display: flex; gap: 6px; text-align: center; font-size: 12px; margin: 4px 0; }
.slices > div > div { min-width: 0; }
.slices img { display: block; width: 100%; max-height: 320px; object-fit: contain; image-rendering: pixelated; }
.scale { white-space: nowrap; margin-left: 8px; color: var(--ink); }
.scale i { display: inline-block; width: 80px; height: 9px; border-radius: 2px; }
.viewer canvas { display: block; width: 100%; cursor: crosshair; touch-action: pan-y; }
.viewer .surface canvas { cursor: grab; }
.viewer .slices > div { justify-content: center; }
.controls { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 24px; margin-bottom: 8px; font-size: 14px; }
.controls label { display: flex; align-items: center; gap: 8px; white-space: nowrap; max-width: 100%; }
.controls select { font: inherit; color: inherit; background: var(--tint); border: 1px solid var(--line); border-radius: 6px;
  padding: 3px 6px; min-width: 0; }
.controls input { accent-color: var(--first); width: 150px; }
.controls .level { min-width: 5.5em; font-weight: 600; }
.controls .passing { color: var(--soft); margin-left: auto; }
.status { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 2px 16px; font-size: 14px;
  font-variant-numeric: tabular-nums; }
:focus-visible { outline: 2px solid var(--first); outline-offset: -2px; }
tr[tabindex] { cursor: pointer; }
tr[tabindex]:hover, tr[aria-current] { background: var(--tint); }
tr[aria-current] td:first-child { box-shadow: inset 3px 0 var(--first); }
svg { display: block; width: 100%; max-width: 560px; height: auto; font: 11.5px system-ui, sans-serif; color: var(--soft);
  overflow: visible; }
.wide > [role="img"] > svg[class^="plot"] { max-width: none; }
svg image { image-rendering: pixelated; }
.key { white-space: nowrap; margin-left: 10px; color: var(--ink); }
.key i { display: inline-block; width: 14px; height: 3px; margin-right: 5px; vertical-align: middle; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; font-size: 14px; }
th, td { text-align: right; padding: 4px 10px; white-space: nowrap; border-bottom: 1px solid var(--line); }
th:first-child, td:first-child, footer td, footer th { text-align: left; }
th { background: var(--tint); }
summary { cursor: pointer; font-weight: 600; margin-bottom: 6px; }
.methods { background: var(--tint); border-radius: 6px; padding: 14px 16px; user-select: all; }
footer { margin-top: 30px; }
@media (max-width: 600px) { .slices { padding: 6px; } .slices > div { font-size: 10.5px; }
  .slices > div + div:has(> :nth-child(5)) { display: grid; grid-template-columns: repeat(4, 1fr); }
  table { font-size: 12px; } th, td { padding: 4px; } th, td:first-child { white-space: normal; overflow-wrap: normal; }
  .controls .passing { margin-left: 0; } .status .scale { margin: 0 8px 0 0; } }
@media print { .controls input { display: none; } figure { break-inside: avoid; print-color-adjust: exact; } }
`;

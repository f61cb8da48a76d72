import * as fs from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { gwas, mergeShards, readResult, runShard, writeResult, zipResult } from "voxstat";
import { plinkFiles, simulateCopies } from "../../examples/genotypes.ts";
import { seeded } from "../../examples/random.ts";
import { range } from "../support/algebra.ts";
import { bits } from "../support/bits.ts";
import { expectRefusal, scratchFolders, voxstat } from "../support/environment.ts";
import { column } from "../support/scans.ts";

const folder = scratchFolders();
const SAMPLES = 30;
const random = seeded(1);
const copies = simulateCopies(9000, SAMPLES, random);
const values = range(SAMPLES).map((i) => (random.normal() + 4 * copies[5][i]).toFixed(3));
const text = (bytes) => new TextDecoder().decode(bytes);
const traits = (line = (i) => `s${i + 1} s${i + 1} ${values[i]}`, header = "FID IID y") =>
  `${[header, ...range(SAMPLES).map(line)].join("\n").trim()}\n`;

/** Writes a study. `changes` replace a file's contents, or are functions of them. */
function written(changes = {}, variants = 12) {
  const home = folder();
  const { bed, bim, fam } = plinkFiles(copies.slice(0, variants));
  for (const [ending, own] of Object.entries({ bed, bim: text(bim), fam: text(fam), txt: traits() })) {
    const change = changes[ending] ?? own;
    fs.writeFileSync(join(home, `study.${ending}`), typeof change === "function" ? change(own) : change);
  }
  return { genotypes: join(home, "study.bed"), data: join(home, "study.txt") };
}

describe("ordinary files", () => {
  const expected = gwas(written()).then(({ variants }) => variants.rows);

  test.each([
    ["a header marked with #", { txt: traits(undefined, "#FID IID y") }],
    ["only #IID", { txt: traits((i) => `s${i + 1}\t${values[i]}`, "#IID\ty") }],
    ["no header", { txt: traits(undefined, "") }],
    ["IDs under another name, in another order", { txt: traits((i) => `${values[29 - i]},s${30 - i}`, "y,person") }],
    ["IDs with zeros in front", { fam: (own) => own.replaceAll("s", "00"), txt: traits().replaceAll("s", "00") }],
    [
      "IDs that only the family tells apart",
      { fam: (own) => own.replace(/ s\d+/g, " 1"), txt: traits((i) => `s${30 - i} 1 ${values[29 - i]}`) },
    ],
    [
      "Windows line ends, a mark and blank lines",
      { bim: (own) => `\ufeff${own.replaceAll("\n", "\r\n\r\n")}`, fam: (own) => own.replaceAll("\n", "\r\n") },
    ],
    [
      "chr, spaces, 6e+05 and no last line end",
      {
        bim: (own) =>
          own
            .replace(/^(?=\d)/gm, " chr")
            .replaceAll("\t600000", " 6e+05")
            .trim(),
      },
    ],
  ])("%s", async (_, changes) => expect((await gwas(written(changes))).variants.rows).toEqual(await expected));

  test("a stem, Files, and a set per chromosome", async () => {
    const [{ genotypes, data }, { bed, bim, fam }] = [written(), plinkFiles(copies.slice(0, 12))];
    const files = Object.entries({ fam, bed, bim }).map(([ending, bytes]) => new File([bytes], `a.${ending}`));
    const lines = text(bim).split("\n");
    const sets = range(3).map((k) => ({
      fam,
      bed: plinkFiles(copies.slice(4 * k, 4 * k + 4)).bed,
      bim: new Blob([lines.slice(4 * k, 4 * k + 4).join("\n")]),
    }));
    for (const given of [genotypes.replace(".bed", ""), files, sets])
      expect((await gwas({ genotypes: given, data })).variants.rows).toEqual(await expected);
    expect((await gwas({ genotypes: sets, data, variantRange: [3, 8] })).variants.rows).toEqual(
      (await expected).slice(3, 9),
    );
  });

  test("what is left out is counted", async () => {
    const txt = traits((i) => `s${i + 3} s${i + 3} ${i === 4 ? -9 : values[i]}`);
    const options = written({ txt, bim: (own) => own.replace(/^3/gm, "23") });
    const { scan, warnings } = await gwas(options);
    expect(scan).toMatchObject({ samples: 30, subjects: 27, variants: 8, skipped: 4 });
    expect(warnings.map(({ code }) => code)).toEqual([
      "SAMPLES_UNMATCHED",
      "MINUS_NINE",
      "ROWS_DROPPED",
      "VARIANTS_SKIPPED",
    ]);
    expect((await gwas({ ...options, minusNine: false, chromosomes: "X" })).scan).toMatchObject({
      subjects: 28,
      variants: 4,
    });
  });

  test("components from a file are those that were computed", async () => {
    const options = written({}, 200);
    const first = await gwas({ ...options, principalComponents: 2 });
    const eigenvec = join(folder(), "study.eigenvec");
    fs.writeFileSync(
      eigenvec,
      first.scan.eigenvec.rows
        .toReversed()
        .map((row) => `${Object.values(row).join(" ")}\n`)
        .join(""),
    );
    expect((await gwas({ ...options, eigenvec })).variants.rows).toEqual(first.variants.rows);
  });
});

test.each([
  ["other magic bytes", { bed: (own) => own.with(0, 0) }, "INVALID_FILE", /study\.bed.*6c 1b 01/],
  ["a sample-major file", { bed: (own) => own.with(2, 0) }, "UNSUPPORTED_FORMAT", /sample-major/],
  ["a .pgen", { bed: (own) => own.with(2, 16) }, "UNSUPPORTED_FORMAT", /\.pgen/],
  ["a file that is cut short", { bed: (own) => own.slice(0, -1) }, "SIZE_MISMATCH", /98 bytes.*need 99/],
  ["a short variant", { bim: (own) => own.replace("rs7\t", "") }, "INVALID_FILE", /study\.bim.*line 7 has 5/],
  ["a header in the .bim", { bim: (own) => `CHR SNP CM BP A1 A2\n${own}` }, "INVALID_FILE", /line 1 has no position/],
  ["a short sample", { fam: (own) => own.replace("s3 s3 ", "") }, "INVALID_FILE", /study\.fam.*line 3 has 4/],
  ["a sample twice", { fam: (own) => own.replace("s3 s3", "s1 s1") }, "INVALID_DATA", /lines 1 and 3/],
  ["a subject twice", { txt: (own) => own.replace("s3 s3", "s1 s1") }, "INVALID_DATA", /line 2 and line 4/],
  ["no shared ID", { txt: (own) => own.replaceAll("s", "t") }, "SIZE_MISMATCH", /none of its IDs \(t1/],
  ["no IDs", { txt: traits((i) => values[i], "y") }, "SIZE_MISMATCH", /no column of the IDs/],
  ["a constant trait", { txt: traits((i) => `s${i + 1} 3`, "IID y") }, "INVALID_DATA", /"y" is constant/],
])("refuses %s", (_, changes, code, message) => expectRefusal(gwas(written(changes)), code, message));

test("refuses a set that is part of another", async () => {
  const [{ data }, whole] = [written(), plinkFiles(copies)];
  const lines = text(whole.bim).split("\n").slice(7000, 7004).join("\n");
  const part = { ...plinkFiles(copies.slice(7000, 7004)), bim: new File([lines], "part.bim") };
  await expectRefusal(gwas({ genotypes: [whole, part], data }), "INVALID_DATA", /part\.bim.*each variant once/);
});

test("refuses collinear covariates by name, and dosages out of range", async () => {
  const options = written({ txt: traits((i) => `s${i + 1} ${values[i]} ${i} ${12 * i + 6}`, "IID y years months") });
  await expectRefusal(gwas({ ...options, formula: "~ years + months" }), "INVALID_DESIGN", /"months".*years/);
  await expectRefusal(
    gwas({ genotypes: { dosages: [[0, 3, 1]] }, data: [[1], [2], [4]] }),
    "INVALID_DATA",
    /variant 1.*sample 2/,
  );
});

describe("rows", () => {
  const options = { ...written({}, 9000), suggestive: 1e-3 };
  const single = gwas({ ...options, threads: 1 });
  const essence = ({ variants, scan, inflation }) => bits({ rows: variants.rows, scan, inflation });

  test("are the same for any threads or shards, and after a round trip", async () => {
    const [expected, out, copy] = [essence(await single), folder(), folder()];
    expect(essence(await gwas({ ...options, threads: 3 }))).toEqual(expected);
    for (const shard of [2, 3, 1]) await runShard("gwas", { ...options, gzip: true }, { shard, shards: 3, out });
    const merged = await mergeShards(out);
    expect(essence(merged)).toEqual(expected);
    await writeResult(merged, copy);
    for (const stored of [copy, await zipResult(merged)]) expect(essence(await readResult(stored))).toEqual(expected);
    expect(text(gunzipSync(fs.readFileSync(join(copy, "variants.tsv.gz")))).split("\n")).toHaveLength(9002);
    fs.truncateSync(join(out, "rows-2-of-3.voxstat"), 100);
    await expectRefusal(mergeShards(out), "INVALID_SHARDS", /rows-2-of-3.*cut short/);
  });

  test("keep their order across wasm workers", async () => {
    const { variants } = await gwas({ ...options, backend: "wasm", threads: 2 });
    expect(variants.rows.map(({ rsid }) => rsid)).toEqual(range(9000).map((k) => `rs${k + 1}`));
  });

  test("reach a sink once and in order, also after an interrupt", async () => {
    const [checkpoint, stop, rows] = [folder(), new AbortController(), []];
    const first = gwas({ ...options, checkpoint, threads: 1, signal: stop.signal, sink: () => stop.abort() });
    await expectRefusal(first, "CANCELLED", /cancelled/);
    expect(fs.readdirSync(checkpoint)).toEqual(["progress.voxstat", "rows.voxstat"]);
    // What a killed run wrote after it last saved.
    fs.appendFileSync(join(checkpoint, "rows.voxstat"), "1\t60");
    const resumed = await gwas({ ...options, checkpoint, resume: true, sink: (table) => rows.push(...table.rows) });
    expect(resumed.variants).toBeUndefined();
    expect(essence({ ...resumed, variants: { rows } })).toEqual(essence(await single));
    expect(fs.readdirSync(checkpoint)).toEqual([]);
  });

  test("give the loci of a plain greedy pass", async () => {
    const [{ variants, scan }, loci] = [await gwas({ ...options, suggestive: 0.02, locusWindow: 5e6 }), []];
    const isNear = (a, b) =>
      a.chromosome === b.chromosome && Math.abs(a.base_pair_location - b.base_pair_location) <= 5e6;
    for (const row of variants.rows
      .filter((own) => own.p_value !== null && own.p_value <= 0.02)
      .sort((a, b) => a.p_value - b.p_value))
      if (!loci.some((own) => isNear(own, row))) loci.push(row);
    expect(column(scan.loci, "rsid")).toEqual(loci.map(({ rsid }) => rsid));
    expect(loci[0].rsid).toBe("rs6");
  });

  test("go to the command's folder, here with PLINK 2's columns", () => {
    const [out, { genotypes, data }] = [folder(), written({ bim: (own) => own.replace("rs1\t", "=rs1\t") })];
    expect(voxstat(["gwas", "--genotypes", genotypes, "--data", data, "--format", "plink2", "--out", out]).status).toBe(
      0,
    );
    expect(JSON.parse(fs.readFileSync(join(out, "summary.json"), "utf8")).result.variants).toEqual({
      file: "variants.tsv",
    });
    expect(fs.readdirSync(out).filter((name) => name.endsWith(".voxstat"))).toEqual([]);
    const [header, first] = fs.readFileSync(join(out, "variants.tsv"), "utf8").replaceAll("\t", " ").split("\n");
    expect(header).toBe("#CHROM POS ID REF ALT A1 TEST OBS_CT BETA SE T_STAT P ERRCODE");
    expect(first).toMatch(/^1 600000 '=rs1 G A A ADD 30 \S+ \S+ \S+ \S+ \.$/);
  });
});

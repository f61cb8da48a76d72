"""Writes test/fixtures/plink.json: what PLINK 2 gives on the reference data. Usage: plink.py REFERENCE_DATA."""
import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

data, out = Path(sys.argv[1]), Path(tempfile.mkdtemp()) / "out"


def plink(files, *flags):
    subprocess.run(["plink2", "--bfile", data / files, "--out", out, "--silent", *flags], check=True)


def columns(ending, *names, step=211):
    rows = list(csv.DictReader(open(f"{out}.{ending}"), delimiter="\t"))[::step]
    return [[float(row[name]) for row in rows] for name in names]


plink("plink-hapmap3/hm3", "--freq", "--missing", "--hardy", "--pca", "4")
hapmap = dict(zip(["none", "one", "two", "hardyWeinberg"], columns("hardy", "HOM_A1_CT", "HET_A1_CT", "TWO_AX_CT", "P")))
[hapmap["frequency"]], [hapmap["missing"]] = columns("afreq", "ALT_FREQS"), columns("vmiss", "MISSING_CT")
hapmap["eigenvalues"] = [float(line) for line in open(f"{out}.eigenval")]
hapmap["components"] = columns("eigenvec", "PC1", "PC2", "PC3", "PC4", step=29)
hapmap["wellCalled"] = sum(share <= 0.002 for share in columns("smiss", "F_MISS", step=1)[0])

mice = data / "plink-hs-mice"
plink("plink-hs-mice/mice", "--pheno", mice / "pheno.tsv", "--pheno-name", "Biochem.HDL", "--covar", mice / "covar.tsv",
      "--glm", "omit-ref", "hide-covar")
scan = dict(zip(["beta", "error", "p"], columns("Biochem.HDL.glm.linear", "BETA", "SE", "P")))
Path("test/fixtures/plink.json").write_text(json.dumps({"hapmap": hapmap, "mice": scan}))

"""ANTs N4, then Atropos, with antspyx's defaults: scan, brain mask, threads, output stem. Prints the seconds.

Writes the labels (CSF, GM, WM by rising mean) and the peak memory in MB beside each other."""
import os
import re
import sys
import time
from pathlib import Path

scan, mask, threads, stem = sys.argv[1:]
os.environ["ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS"] = threads
import ants

began = time.perf_counter()
image, brain = ants.image_read(scan), ants.image_read(mask)
corrected = ants.n4_bias_field_correction(image, mask=brain)
labels = ants.atropos(a=corrected, x=brain, i="Kmeans[3]", m="[0.2,1x1x1]", c="[5,0]")["segmentation"]
ants.image_write(labels, f"{stem}.nii")
print(time.perf_counter() - began)
peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
Path(f"{stem}.txt").write_text(str(int(peak[1]) * 1024 / 1e6))

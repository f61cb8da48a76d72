"""Prints nilearn's ms for a first-level z map, or its peak megabytes. Arguments: `time` or `memory`, run, events, mask."""

import re
import sys
import time

from nilearn.glm.first_level import FirstLevelModel

what, run, events, mask = sys.argv[1:]
began = time.perf_counter()
model = FirstLevelModel(t_r=2, hrf_model="spm", noise_model="ar1", mask_img=mask).fit(run, events)
model.compute_contrast("face - house", output_type="all")
peak = int(re.search(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())[1])
print(1000 * (time.perf_counter() - began) if what == "time" else peak * 1024 / 1e6)

"""Writes test/fixtures/first-level.json: nilearn's design and least-squares fit of the first Haxby run, and its z of all."""
import json
import os

import nibabel
import numpy as np
import pandas
from nilearn.glm.first_level import FirstLevelModel, make_first_level_design_matrix

folder = os.path.join(os.environ["VOXSTAT_REFERENCE_DATA"], "haxby-slice")
events = pandas.read_csv(f"{folder}/run-01_events.tsv", sep="\t")
design = make_first_level_design_matrix(2.5 * np.arange(121), events, hrf_model="spm", oversampling=2000)
model = FirstLevelModel(noise_model="ols", mask_img=f"{folder}/mask.nii.gz")
maps = model.fit(f"{folder}/run-01_bold.nii.gz", design_matrices=design).compute_contrast("face - house", output_type="all")
inside = np.flatnonzero(nibabel.load(f"{folder}/mask.nii.gz").get_fdata().ravel("F"))[::10]
sample = lambda name: maps[name].get_fdata().ravel("F")[inside].round(6).tolist()
runs = [f"{folder}/run-{run:02}" for run in range(1, 13)]
whitened = FirstLevelModel(t_r=2.5, hrf_model="spm", mask_img=f"{folder}/mask.nii.gz").fit(
    [f"{run}_bold.nii.gz" for run in runs],
    [f"{run}_events.tsv" for run in runs],
    [pandas.DataFrame(np.loadtxt(f"{run}_motion.txt")).add_prefix("motion") for run in runs],
)
maps["allRuns"] = whitened.compute_contrast("face - house")
fixture = {
    "columns": list(design.columns),
    "face": design["face"].round(6).tolist(),
    "voxels": inside.tolist(),
    "cope": sample("effect_size"),
    "allRuns": sample("allRuns"),
    "statistic": sample("stat"),
}
json.dump(fixture, open("test/fixtures/first-level.json", "w"))

"""Times BoldLens against nilearn and scikit-learn on one run, and checks its AR(1) map against nilearn's.

    cargo build --release
    python benches/compare.py BOLD EVENTS

It needs nilearn, nibabel and scikit-learn. The peers' times leave out their imports.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import nibabel
import numpy
import pandas
from nilearn.glm.first_level import FirstLevelModel
from scipy.ndimage import convolve
from sklearn.cluster import MeanShift

PROGRAM = "target/release/boldlens"


def seconds(work, repeats=5):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def analyze(out, *flags):
    subprocess.run([PROGRAM, "analyze", "--out", out, "--overwrite", *flags], check=True, capture_output=True)


def nilearn_t(run, mask, design, noise_model, fwhm):
    """The t map of all conditions against rest, on BoldLens's mask and design."""
    model = FirstLevelModel(mask_img=mask, noise_model=noise_model, smoothing_fwhm=fwhm)
    weights = [0.0 if name.startswith(("drift", "constant")) else 1.0 for name in design]
    return model.fit(run, design_matrices=design).compute_contrast(numpy.array(weights), output_type="stat")


def phantom_features(out):
    analyze(out, "--simulate", "squares-20", "--method", "correlation", "--threshold", "stat:1")
    z = nibabel.load(out / "stat.nii.gz").get_fdata()[:, :, 0]
    ring = numpy.ones((3, 3))
    ring[1, 1] = 0
    around = convolve(z, ring, mode="constant") / convolve(numpy.ones_like(z), ring, mode="constant")
    return numpy.column_stack([(z / z.max()).ravel(), (around / around.max()).ravel()])


def print_machine_rates():
    source, square = numpy.ones(1 << 26, "f4"), numpy.ones((2000, 2000), "f4")
    copy = source.copy()
    print(f"One core copies {source.nbytes / seconds(lambda: numpy.copyto(copy, source)) / 1e9:.0f} GB/s.")
    print(f"All cores multiply matrices at {2 * 2000**3 / seconds(lambda: square @ square) / 1e9:.0f} GFLOP/s.")


def main(bold, events, out):
    inputs = ["--bold", bold, "--events", events]
    analyze(out, *inputs, "--method", "glm", "--prewhiten", "--threshold", "stat:5")
    design = pandas.read_csv(out / "design.tsv", sep="\t")
    mask, run, whitened = (nibabel.load(path) for path in (out / "mask.nii.gz", bold, out / "stat.nii.gz"))
    mask, run, whitened = (nibabel.Nifti1Image(i.get_fdata(dtype="f4"), i.affine) for i in (mask, run, whitened))
    inside = mask.get_fdata() > 0
    theirs = nilearn_t(run, mask, design, "ar1", None).get_fdata()[inside]
    print(f"AR(1) t maps correlate at {numpy.corrcoef(theirs, whitened.get_fdata()[inside])[0, 1]:.5f}\n")

    bench = ["cargo", "bench", "--quiet", "--bench", "stages", "--", bold, events]
    ours = json.loads(subprocess.run(bench, check=True, stdout=subprocess.PIPE).stdout)
    glm = ["--method", "glm", "--smooth", "gaussian", "--fwhm", "6", "--threshold", "stat:5"]
    ours["analyze glm"] = seconds(lambda: analyze(out, *inputs, *glm))
    ours["analyze defaults"] = seconds(lambda: analyze(out, *inputs))
    stages = json.loads((out / "summary.json").read_text())["seconds"]
    ours |= {f"stage {name}": stages[name] for name in ("load", "mask", "fit", "detect", "null", "correct")}
    features = phantom_features(out)
    peers = {
        "analyze glm": seconds(lambda: nilearn_t(bold, mask, design, "ols", 6).to_filename(out / "peer.nii.gz")),
        "analyze defaults": seconds(lambda: nilearn_t(bold, mask, design, "ar1", 6).to_filename(out / "peer.nii.gz")),
        "constraint": seconds(lambda: nilearn_t(run, mask, design, "ols", None)),
        "width": seconds(lambda: nilearn_t(run, mask, design, "ols", 6)),
        "bandwidth phantom": seconds(lambda: MeanShift(bandwidth=0.2, bin_seeding=True).fit(features)),
    }
    print("| work | BoldLens, ms | peer, ms | ratio |\n| --- | --- | --- | --- |")
    for name, own in sorted(ours.items()):
        peer = next((value for prefix, value in peers.items() if name.startswith(prefix)), None)
        print(f"| {name} | {1000 * own:.1f} | " + (f"{1000 * peer:.0f} | {peer / own:.1f}× |" if peer else "| |"))
    print_machine_rates()


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        main(*sys.argv[1:], Path(folder))

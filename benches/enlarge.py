"""Writes enlarged copies of a run, to measure how time and memory grow. They are not real scans.

    python benches/enlarge.py BOLD EVENTS OUT

Each folder in OUT gets bold.nii and events.tsv. It needs nibabel and pandas, and 3 GB of disk for the localizer.
"""

import sys
from pathlib import Path

import nibabel
import numpy
import pandas


def write(folder, image, events, voxels, scans, jitter):
    """Takes the voxels at the given indices along each axis, and repeats the run and its events to `scans`."""
    folder.mkdir(parents=True)
    # Scans first, so that each is contiguous; halved, so that unsigned values fit a signed type.
    source = numpy.ascontiguousarray((numpy.asanyarray(image.dataobj) // 2).astype("i2").T)
    for axis, indices in zip((3, 2, 1), voxels):
        source = source.take(indices, axis)
    data, rng = source.take(numpy.arange(scans) % len(source), 0), numpy.random.default_rng(0)
    for scan in data if jitter else []:  # Exact copies of a voxel or a scan would make the run singular.
        scan += rng.integers(-jitter, jitter + 1, scan.shape, "i2")
    nibabel.Nifti1Image(data.T, image.affine, image.header, dtype="i2").to_filename(folder / "bold.nii")
    tr = float(image.header.get_zooms()[3])
    starts = range(0, scans, image.shape[3])
    repeated = pandas.concat(events.assign(onset=events.onset + start * tr) for start in starts)
    repeated[repeated.onset < scans * tr].to_csv(folder / "events.tsv", sep="\t", index=False)


def main(bold, events, out):
    image, events, out = nibabel.load(bold), pandas.read_csv(events, sep="\t"), Path(out)
    shape, scans = image.shape[:3], image.shape[3]
    tiled = lambda copies: [numpy.tile(numpy.arange(size), times) for size, times in zip(shape, copies)]
    stretched = [numpy.arange(new) * size // new for size, new in zip(shape, (104, 90, 72))]
    write(out / "plain", image, events, tiled((1, 1, 1)), scans, 0)
    write(out / "voxels", image, events, tiled((2, 1, 5)), scans, 0)
    write(out / "scans", image, events, tiled((1, 1, 1)), 10 * scans, 10)
    write(out / "large", image, events, stretched, 1200, 10)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])

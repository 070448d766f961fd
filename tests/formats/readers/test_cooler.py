import h5py
import numpy as np
import pytest

from balancing import load
from tests.formats.samples import dense, noted, read, refusal, saved

PIXELS = {"bin1_id": [0, 0, 1], "bin2_id": [0, 3, 3], "count": [5, 2, 7]}
MIRRORED = [[5, 0, 0, 2], [0, 0, 0, 7], [0, 0, 0, 0], [2, 7, 0, 0]]


def fill(group, mode="symmetric-upper", **pixels):
    group.attrs["storage-mode"] = mode
    group["chroms/name"] = np.array([b"chr2", b"chr10"])
    group["bins/chrom"] = [0, 0, 0, 1]
    group["bins/start"], group["bins/end"] = [0, 10, 20, 0], [10, 20, 25, 10]
    for name, values in (PIXELS | pixels).items():
        group[f"pixels/{name}"] = values


def cooler(maps):
    def write(stream):
        with h5py.File(stream, "w") as file:
            for path, settings in maps.items():
                fill(file.require_group(path), **settings)

    return saved(write)


def test_every_bin_is_kept_and_labelled_and_the_counts_are_mirrored():
    data = read(cooler({"/": {}}))
    assert data.matrix.toarray().tolist() == MIRRORED
    assert data.row_labels == ["chr2:0-10", "chr2:10-20", "chr2:20-25", "chr10:0-10"]
    assert data.row_attributes["chrom"] == ["chr2", "chr2", "chr2", "chr10"]
    assert data.col_attributes["end"] == [10, 20, 25, 10] and data.group_attribute == "chrom"


def test_a_square_map_is_not_mirrored_and_another_column_can_be_the_weight():
    content = cooler({"/": {"mode": "square", "other": [1.5, 1, 1]}})
    assert dense(content) == np.triu(MIRRORED).tolist()
    assert dense(content, weight="other")[0] == [1.5, 0, 0, 1]


def test_a_resolution_is_chosen(tmp_path):
    path = tmp_path / "map.mcool"
    path.write_bytes(cooler({"resolutions/10000": {"count": [1, 1, 1]}, "resolutions/5000": {}}))
    assert load(path).matrix.sum() == 23 and noted(load(path), "--variable 10000")
    assert load(path, variable=10000).matrix.sum() == 5
    assert load(f"{path}::/resolutions/10000").matrix.sum() == 5
    refusal(path.read_bytes(), "no variable '25'.*5000", variable=25)


@pytest.mark.parametrize(
    ("pixels", "words"),
    [({"bin2_id": [0, 3, 4]}, "outside the cooler's 4 bins"), ({"count": [1]}, "differ in length")],
)
def test_damage_is_named(pixels, words):
    refusal(cooler({"/": pixels}), words)


def test_a_real_map_agrees_with_its_pixels(data_dir):
    path = data_dir / "hic" / "GM12878.2000kb.cool"
    with h5py.File(path) as file:
        i, j, counts = (file["pixels"][name][:] for name in PIXELS)
    data = load(path)
    assert (data.matrix[i, j] == counts).all() and (data.matrix[j, i] == counts).all()
    assert data.matrix.nnz == 2 * len(i) - np.sum(i == j) and data.row_labels[-1].startswith(
        "chrM:"
    )


def test_the_last_of_thousands_of_cells_is_found():
    def write(stream):
        with h5py.File(stream, "w") as file:
            fill(file.require_group("cells/c0000"))
            for number in range(1, 2100):
                file[f"cells/c{number:04}"] = file["cells/c0000"]
            fill(file.require_group("cells/last"), count=[1, 1, 1])
            file["cells/loop"] = file["cells"]

    assert read(saved(write), variable="cells/last").matrix.sum() == 5

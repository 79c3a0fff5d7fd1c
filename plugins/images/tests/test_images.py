import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageFilter

import simframe
from simframe_images import open_picture


def noise(seed, size=(24, 32)):
    return Image.fromarray(np.random.default_rng(seed).integers(0, 256, (*size, 3), np.uint8))


def folder_of(path, seeds, change=Image.Image.copy):
    path.mkdir()
    for seed in seeds:
        change(noise(seed)).save(path / f"{seed}.png")
    return path


def test_blur_is_found_named_and_shown(tmp_path):
    sharp = folder_of(tmp_path / "sharp", range(20))
    blurred = folder_of(tmp_path / "blurred", range(20, 40), lambda own: own.filter(ImageFilter.GaussianBlur(1)))
    result = simframe.compare(sharp, blurred, explain=True, rng=0)
    (finding,) = result.explanation.columns
    assert result.pvalue == 0.001
    assert "sharpness" in [term["term"] for term in finding.terms]
    assert result.render("html").count('<img src="data:image/jpeg;base64,') == len(finding.examples) == 6
    assert simframe.compare(sharp, folder_of(tmp_path / "more", range(40, 60)), rng=0).pvalue > 0.05


def test_paths_in_a_file_start_from_its_folder(tmp_path):
    folder_of(tmp_path / "pictures", range(12))
    table = pd.DataFrame({"photo": [f"pictures/{seed}.png" for seed in range(12)], "lab": ["a", "b"] * 6})
    table.to_csv(tmp_path / "photos.csv", index=False)
    result = simframe.compare(tmp_path / "photos.csv", by="lab", types={"photo": "image"}, rng=0)
    assert (result.sizes, result.pool.table.has_missing) == ((6, 6), False)


@pytest.mark.parametrize(
    ("stored", "suffix", "colour"),
    [
        (Image.new("L", (8, 8), 90), "png", (90, 90, 90)),
        (Image.new("RGBA", (8, 8), (255, 0, 0, 0)), "png", (255, 255, 255)),
        (Image.new("CMYK", (8, 8), (0, 255, 255, 0)), "tiff", (255, 0, 0)),
        (Image.fromarray(np.full((8, 8), 90 * 257, np.uint16)), "png", (90, 90, 90)),
    ],
    ids=["grey", "transparent", "CMYK", "16 bits"],
)
def test_each_kind_of_picture_has_its_true_colour(stored, suffix, colour, tmp_path):
    stored.save(path := tmp_path / f"picture.{suffix}")
    assert open_picture(str(path)).getpixel((3, 3)) == pytest.approx(colour, abs=1)


def test_a_picture_is_turned_as_its_exif_says(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    noise(0).save(tmp_path / "turned.jpg", exif=exif)
    assert open_picture(str(tmp_path / "turned.jpg")).size == (24, 32)


def test_a_damaged_file_is_named_and_counted_as_missing(tmp_path):
    first, second = folder_of(tmp_path / "a", range(12)), folder_of(tmp_path / "b", range(12, 24))
    (first / "3.png").write_bytes((first / "3.png").read_bytes()[:200])
    result = simframe.compare(first, second, nan_policy="omit", rng=0)
    assert result.sizes == (11, 12)
    assert any("3.png" in warning for warning in result.warnings)


def test_a_huge_picture_is_refused_before_it_is_unpacked(tmp_path, monkeypatch):
    Image.new("1", (12_000, 12_000)).save(tmp_path / "huge.png")
    monkeypatch.setattr("PIL.ImageFile.ImageFile.load", lambda _: pytest.fail("It was unpacked."))
    with pytest.raises(simframe.InputError, match=r"huge\.png.*pixels"):
        simframe.compare({"photo": [str(tmp_path / "huge.png")] * 6}, {"photo": [None] * 6}, types={"photo": "image"})

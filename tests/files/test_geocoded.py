"""Which of a geocoder's answers locate the address itself."""

import pytest

from jrtjax.files.geocoded import read_geocoded
from tests.files.input_files import saved

GEOCODIO = "Geocodio Latitude,Geocodio Longitude,Geocodio Accuracy Score,Geocodio Accuracy Type"


@pytest.mark.parametrize(
    ("header", "marks", "exact"),
    [
        (GEOCODIO, "1,rooftop", True),
        (GEOCODIO, "0.9,range_interpolation", True),
        (GEOCODIO, "0.5,rooftop", False),
        (GEOCODIO, "1,nearest_rooftop_match", False),
        ("lat,lon,layer,match_type,accuracy", "address,exact,point", True),
        ("lat,lon,layer", "postalcode", False),
        ("lat,lon,layer", "neighbourhood", False),
        ("lat,lon,layer,match_type", "address,fallback", False),
        ("lat,lon,accuracy", "centroid", False),
        ("lat,lon,precision", "a word of tomorrow", False),
        ("lat,lon,precision", "", False),
        ("lat,lon,notes", "", True),
    ],
)
def test_only_a_known_exact_mark_is_believed(tmp_path, header, marks, exact):
    found = read_geocoded(str(saved(tmp_path, f"address,{header}\n1 Fir Ln,35.1,-85.2,{marks}\n")))
    assert (len(found.exact), len(found.rough)) == (exact, not exact)

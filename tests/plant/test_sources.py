"""A plant's series and their basis."""

from pathlib import Path

import pytest

from tests.support import MONTH, current, decade, run, site_year


@pytest.mark.slow
def test_flags_replace_the_plants_series_and_set_the_basis():
    Path("site").mkdir()
    for half, frame in enumerate(site_year("solar").iter_slices(5000)):
        frame.write_csv(f"site/part-{half}.csv")
    Path("site/notes.pdf").write_text("not data")
    decade("solar").secondary.write_csv("secondary.csv")
    request = MONTH / "solar-fixed.plant.json"
    by_folder = run(request, "--site", "site", "--secondary", "secondary.csv").json
    repeated = run(
        request, "--site", "site/part-0.csv", "--site", "site/part-1.csv", "--secondary", "secondary.csv"
    ).json
    assert (by_folder["data_basis"], by_folder["run_id"]) == ("site", repeated["run_id"])
    assert run(request, "--secondary", "secondary.csv").json["secondary_factor"] == 0.6
    assert current("enficc")["data_basis"].to_list() == ["secondary"]

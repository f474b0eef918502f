import json

import ucttp
from tests.conftest import ROOT
from tests.reference import Reference


def test_the_kept_timetables_score_what_they_claim(instances):
    kept = json.loads((ROOT / "benchmarks" / "best.json").read_text())["solutions"]
    paths = {path.stem: path for path in instances.glob("itc200?/*.tim")}
    assert len(kept) == 38
    for name, entry in kept.items():
        score = Reference(ucttp.read(paths[name])).score(entry["slots"], entry["rooms"])
        assert (score["hard"], score["unplaced"], score["soft"]) == (0, 0, entry["soft"]), name

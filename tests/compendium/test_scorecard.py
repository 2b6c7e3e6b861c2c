from hydratelib.compendium.report import Report


def test_the_status_follows_from_the_numbers():
    report = Report("x", None)
    report.save("table.csv", "")
    report.compare("Table 1", "q", 1.0, 1.04, 0.05)
    report.compare("Table 1", "q", 1.0, 1.06, 0.05)
    report.compare("Table 1", "q", 1.0, float("nan"), 0.05)
    report.compare("Table 1", "q", 1.0, 1.06, 0.05, stand_in="s")
    assert [row[6] for row in report.rows] == ["reproduced", "differs", "differs", "substituted"]
    assert report.rows[3][-1].startswith("Beyond the tolerance")

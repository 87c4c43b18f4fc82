import io

import numpy as np
import pandas as pd
import pytest
from plotly.graph_objects import Figure
from scipy import stats

import bathtub_core as bc

EFRON, SEATS = bc.load_dataset("efron"), bc.load_dataset("valve_seats")


def test_a_data_frame_reads_as_its_file_would():
    frame = pd.DataFrame(
        {"Hours": [1.419, 2.5, 3.125], "Failed": [True, False, True], "Volts": [5, 9, 9]}, index=[7, 3, 5]
    )
    data = bc.read_data(frame)
    assert (data.lower.tolist(), data.n_failed, list(data.conditions)) == ([1.419, 2.5, 3.125], 2, ["Volts"])
    assert bc.read_data(frame["Hours"]).n_failed == bc.read_data(pd.DataFrame([4, 5, 6])).n_failed == 3
    dated = pd.read_csv(io.StringIO("Installed,Removed\n2020-01-01,2020-02-01\n2020-01-01,"), parse_dates=[0, 1])
    assert bc.read_data(dated, observed_until="2020-03-01").lower.tolist() == [31, 60]
    with pytest.raises(bc.DataError, match="1 row cannot be read"):
        bc.read_data(pd.DataFrame({"Hours": [4, np.nan, 6]}))


def test_kaplan_meier_and_ttt():
    found = bc.kaplan_meier(EFRON)
    lives = stats.CensoredData.right_censored(EFRON.lower.repeat(EFRON.count), ~EFRON.failed.repeat(EFRON.count))
    assert found["survival"].tolist() == pytest.approx(stats.ecdf(lives).sf.evaluate(found["time"]))
    assert found["survival"].between(found["lower"], found["upper"]).all()
    assert bc.ttt_points(bc.LifeData.from_times([1, 2, 5]))["phi"].tolist() == pytest.approx([0, 3 / 8, 5 / 8, 1])


def test_a_ranking_as_a_frame():
    ranking = bc.compare(EFRON, ["weibull", "lognormal", "gamma"])
    frame = ranking.to_frame()
    assert frame["model"].tolist() == [f.model for f in ranking]
    assert (frame["weight"].sum(), frame["recommended"].sum()) == (pytest.approx(1), 1)


@pytest.mark.parametrize(("data", "estimate"), [(EFRON, "Kaplan-Meier"), (SEATS, "Mean count")])
def test_everything_plots_and_prints(data, estimate):
    f, ranking = bc.fit(data, "weibull"), bc.compare(data, ["weibull", "exponential"])
    for subject, words in ((data, data.name), (f, "η scale"), (ranking, "Use the")):
        figure = subject.plot()
        assert isinstance(figure, Figure)
        assert estimate in [trace.name for trace in figure.data]
        assert words in str(subject)
    assert "<b>" not in bc.LifeData.from_times([1], name="<b>")._repr_html_()


def test_a_fit_under_conditions_plots_at_its_use():
    f = bc.fit(bc.load_dataset("class_b"), "weibull", stress={"temp_C": "arrhenius"}).at({"temp_C": 130})
    (curve,) = (trace for trace in f.plot().data if trace.name == "Weibull")
    assert curve.y == pytest.approx(f.distribution.sf(curve.x))
    assert "temp_C = 130" in str(f)

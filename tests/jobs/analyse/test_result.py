import json
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

import bayes_trials
from bayes_trials.inference import store


@pytest.fixture(scope="module")
def saved(demo_result, tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    demo_result.save(folder)
    return folder


def test_a_saved_result_opens_whole_and_gives_the_same_report(
    saved, demo_result, tmp_path, assert_released
):
    loaded = bayes_trials.load(saved / "result.nc")
    assert_released("analyse/bayes", demo_result)
    assert (
        loaded.summary()
        == demo_result.summary()
        == json.loads((saved / "summary.json").read_text())
    )
    loaded.save(tmp_path)
    assert (tmp_path / "report.html").read_bytes() == (saved / "report.html").read_bytes()


def test_loading_needs_no_model(saved):
    code = f"import bayes_trials, sys; bayes_trials.load({str(saved)!r}); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "xarray" in modules
    assert not {"pymc", "pytensor", "nutpie", "numba"} & set(modules)


@pytest.mark.filterwarnings("ignore")
def test_arviz_reads_it_and_can_cross_validate(saved, demo_result):
    import arviz_stats

    with xr.open_datatree(saved / "result.nc") as tree:
        table = arviz_stats.summary(tree, var_names=["speed_kn"], round_to=4)
        assert float(table["mean"].iloc[0]) == pytest.approx(demo_result.speed_kn.mean, abs=0.01)
        assert arviz_stats.loo(tree).n_data_points == 12
        assert tree.attrs["format"] == 1
        assert "pymc" in json.loads(tree.attrs["versions"])
        assert json.loads(tree.attrs["priors"])["torque"]["uncertainty"] == 1.0


@pytest.mark.parametrize("content", [None, b"", b"run,speed", b"\x89HDF\r\n\x1a\n cut short"])
def test_a_file_that_is_no_result_is_refused_by_name(tmp_path, content):
    if content is not None:
        (tmp_path / "result.nc").write_bytes(content)
    with pytest.raises(bayes_trials.InputError, match=r"result\.nc"):
        bayes_trials.load(tmp_path)


def test_a_newer_format_asks_for_a_newer_program(demo_result, tmp_path):
    tree = demo_result.tree.copy()
    tree.attrs = tree.attrs | {"format": 99}
    tree.to_netcdf(tmp_path / "result.nc", engine="h5netcdf")
    with pytest.raises(bayes_trials.InputError, match="Install a newer"):
        bayes_trials.load(tmp_path)


def test_the_report_opens_with_the_verdict_and_needs_no_other_file(saved, demo_result):
    page = (saved / "report.html").read_text(encoding="utf-8")
    assert page.index(str(demo_result)) < page.index("<img")
    assert page.count("<img") == page.count('src="data:') == page.count("src=") >= 4
    assert "href=" not in page and "<script" not in page


def test_users_text_stays_text_in_the_report(case, tmp_path):
    rows = case.rows()
    rows[0]["run"] = "<b>$x^{$"
    case.write(rows).set("ship", name='"<script>alert(1)</script> {{ 7*7 }} 丸"').analyse(
        out=tmp_path
    )
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;alert(1)&lt;/script&gt; {{ 7*7 }} 丸" in page
    assert "&lt;b&gt;$x^{$" in page and "<script" not in page


def test_draws_are_saved_raw_and_the_winsorised_are_counted(demo_result):
    draws, summary = demo_result.tree["posterior"]["speed_kn"].values, demo_result.summary()
    lower, upper = np.quantile(draws, [0.025, 0.975])
    limits = lower - (upper - lower) / 2, upper + (upper - lower) / 2
    assert summary["winsorised_draws"] == np.sum((draws < limits[0]) | (draws > limits[1])) > 0
    assert summary["speed_kn"]["mean"] == pytest.approx(draws.clip(*limits).mean(), abs=1e-9)
    assert summary["probability_meets_guarantee"] == np.mean(draws >= summary["guarantee_kn"])


def test_the_prior_group_follows_the_card_and_inputs_have_units(demo_result):
    prior, posterior = demo_result.tree["prior"], demo_result.tree["posterior"]
    # Half of a Student t with ν = 4 lies within 0.741 of its scale.
    assert float(np.abs(np.log(prior["torque"])).median()) == pytest.approx(0.00741, rel=0.1)
    assert prior["speed_kn"].std() > 3 * posterior["speed_kn"].std()
    units = [
        posterior[name].attrs["units"] for name in ("torque", "wind_direction", "speed_scatter")
    ]
    assert units == ["1", "rad", "m/s"]


def test_only_predicted_readings_go_to_arviz(demo_result, case):
    assert list(demo_result.to_arviz("power")["log_likelihood"].data_vars) == ["measured_power"]
    with pytest.raises(ValueError, match="only speed and power"):
        demo_result.to_arviz("thrust")
    with pytest.raises(ValueError, match="Only a Bayesian analysis"):
        case.analyse(method="iterative").to_arviz()


def test_a_fit_of_a_compiled_model_waits_for_no_large_library(demo_result, case):
    code = (
        "import sys, bayes_trials; bayes_trials.analyse(sys.argv[1]).summary(); print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", code, case.path], text=True).split()
    large = {
        "arviz",
        "matplotlib",
        "numba",
        "nutpie",
        "pandas",
        "pymc",
        "scipy.optimize",
        "scipy.stats",
    }
    assert "nutpie._lib" in modules and not large & set(modules)


def test_rounded_draws_keep_their_figures_in_a_third_of_the_room(saved, demo_result):
    draws = np.random.default_rng(0).standard_t(4, (4000, 3)) * [1e-7, 1, 0] + [5, -1e6, 3]
    rounded = store.round_draws(draws)
    assert (np.abs(rounded - draws) <= draws.std(axis=0) / 2000).all()
    assert len(np.unique(rounded[:, 0])) < len(draws)
    assert (saved / "result.nc").stat().st_size < demo_result.tree.nbytes / 3
    speed = demo_result.tree["posterior"]["speed_kn"].values
    assert bayes_trials.Estimate.robust(speed).mean == pytest.approx(
        demo_result.speed_kn.mean, 1e-12
    )

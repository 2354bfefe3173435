"""The direct way to nutpie against its public one, and the machine code against NumPy and SciPy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from bayes_trials.inference.affine import AffineTerm, AffineTerms
from bayes_trials.inference.compiled import nuts
from bayes_trials.inference.compiled.density import compile_density
from bayes_trials.inference.compiled.transcription import transcribe
from bayes_trials.inference.joint import JointPrior
from bayes_trials.inference.laplace import LaplaceApproximation
from bayes_trials.inference.rowmodel import RowModel

NAMES = "abcdefg"
PRIOR = JointPrior.of(NAMES, {"a": 3}, {("b", "c"): 0.6})


def observe(terms, data):
    import pymc as pm

    mean = pm.math.tanh(terms.mean) / 3 + pm.math.switch(terms.mean > 0, terms.scale**1.7, 0.1)
    pm.StudentT("seen", nu=4, mu=mean, sigma=terms.scale, observed=data.reading, dims="row")


def draw_model(rows, rng, *, scale_by_row=False):
    """Return a model with every kind of term, and a start that has a bend."""
    slopes = {name: rng.normal(size=rows) * (rng.random(rows) < 0.8) + 1e-3 for name in NAMES}
    terms = AffineTerms(
        mean=AffineTerm.of(rng.normal(size=rows), slopes),
        scale=AffineTerm.of(
            rng.normal(size=rows if scale_by_row else 1), {"g": 0.3}, logarithmic=True
        ),
    )
    labels, data = list(map(str, range(rows))), {"reading": rng.normal(size=rows)}
    bend = rng.normal(size=(2, 5, 5)) / 20
    start = replace(
        LaplaceApproximation.at(rng.normal(size=7) / 3),
        root=np.eye(7) / 2 + rng.normal(size=(7, 7)) / 20,
        bend=bend + bend.swapaxes(1, 2),
    )
    return RowModel("kinked", "row", labels, terms, data, observe, prior=PRIOR), start


@pytest.mark.parametrize("rows", [1, 3, 4, 9, 30])
@pytest.mark.parametrize("scale_by_row", [False, True])
def test_any_number_of_rows_gives_scipys_density_and_its_slopes(rows, scale_by_row):
    rng = np.random.default_rng(rows)
    model, start = draw_model(rows, rng, scale_by_row=scale_by_row)

    def expect(point):
        terms = model.terms.at(z := start.unknowns(point))
        mean = np.tanh(terms.mean) / 3 + np.where(terms.mean > 0, terms.scale**1.7, 0.1)
        likelihood = stats.t.logpdf(model.data["reading"], 4, mean, terms.scale).sum()
        return likelihood - np.sum(PRIOR.compute_residuals(z) ** 2) / 2

    point = rng.normal(size=7)
    value, gradient = compile_density(model)(point, start)
    assert value == pytest.approx(expect(point), rel=1e-11)
    slopes = [(expect(point + step) - expect(point - step)) / 2e-6 for step in 1e-6 * np.eye(7)]
    assert gradient == pytest.approx(slopes, abs=1e-6)


def test_a_users_single_precision_does_not_reach_the_code():
    import pytensor

    model, _ = draw_model(3, np.random.default_rng(0))
    with pytensor.config.change_flags(floatX="float32"):
        single = transcribe(model)
    assert single == transcribe(model)


@pytest.mark.parametrize("low_rank", [False, True])
def test_the_public_interface_gives_the_same_draws_when_the_private_one_changes(
    monkeypatch, caplog, low_rank
):
    model, start = draw_model(5, np.random.default_rng(0))
    arguments = compile_density(model), start, nuts.SamplerSettings(40, 20, 0.8, 3), 1
    with caplog.at_level("INFO", nuts.__name__):
        points, record = nuts.run_chains(*arguments, chains=2, low_rank=low_rank)
        assert not caplog.records, "nutpie's private interface has changed"
        monkeypatch.setattr(nuts, "_load_library", object)
        public, public_record = nuts.run_chains(*arguments, chains=2, low_rank=low_rank)
        assert "public interface" in caplog.text
    assert points.shape == (2, 20, 7) and np.array_equal(points, public)
    assert record.keys() == public_record.keys()
    assert all(np.array_equal(record[name], public_record[name]) for name in record)

"""The compiled density against PyMC's own, and the equations against their definitions."""

import numpy as np
import pytest
from scipy import stats

import bayes_trials
from bayes_trials.inference.compiled.density import compile_density
from bayes_trials.inference.home import silence_libraries
from bayes_trials.physics.constants import KNOT
from bayes_trials.physics.curves import LogCurve
from bayes_trials.physics.power import direct_power
from bayes_trials.trial.bayes import equations
from bayes_trials.trial.bayes.model import build_row_model
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.bayes.start import find_start, relinearise
from bayes_trials.trial.model import powering
from bayes_trials.trial.model.inputs import ModelInputs


def points(problem, count=3):
    start = find_start(problem)
    steps = np.random.default_rng(1).normal(size=(count, len(start.centre)))
    return start.unknowns(steps)


def compiled(problem):
    return compile_density(build_row_model(problem))


def test_the_compiled_density_is_that_of_the_pymc_model(case):
    problem, model = relinearise(ModelInputs.of(case.read())), bayes_trials.trial_model(case.path)
    with silence_libraries():
        logp = model.compile_logp(mode="FAST_COMPILE")
    constant = len(problem.unknowns) * stats.norm.logpdf(0)
    for z in points(problem):
        assert compiled(problem)(z)[0] + constant == pytest.approx(logp({"z": z}), abs=1e-5)
    assert {"torque", "current", "speed_through_water"} <= set(model.named_vars)


@pytest.mark.parametrize("dropped", [(), ("shaft speed",), ("wave", "relative")])
def test_the_gradient_is_the_slope_of_the_density(case, dropped):
    problem = ModelInputs.of((case.drop(*dropped) if dropped else case).read())
    density, start, step = compiled(problem), find_start(problem), 1e-5
    x = np.random.default_rng(2).normal(size=len(problem.unknowns))
    value, gradient = density(x, start)
    rises = [density(x + d, start)[0] - density(x - d, start)[0] for d in step * np.eye(len(x))]
    assert gradient == pytest.approx(np.array(rises) / (2 * step), rel=1e-4, abs=1e-5)
    assert value == pytest.approx(density(start.unknowns(x))[0])


def test_the_two_readings_have_scipys_bivariate_t(case):
    problem = ModelInputs.of(case.read())
    z, data = points(problem, 1), problem.data
    prediction = Posterior.at(problem, z).prediction
    roots = np.array([prediction.speed_errors, prediction.power_errors])[:, :, 0].T
    misfits = np.vstack(
        [data.speed - prediction.measured_speed, data.power - prediction.measured_power]
    )
    units = np.array([1, 1e6])  # SciPy takes a matrix of such unlike entries for singular
    expected = sum(
        stats.multivariate_t(shape=(root / units).T @ (root / units), df=4).logpdf(misfit / units)
        - np.log(1e6)
        for root, misfit in zip(roots, misfits.T, strict=True)
    )
    strain = np.sum(problem.joint_prior.compute_residuals(z) ** 2) / 2
    assert compiled(problem)(z[0])[0] + strain == pytest.approx(expected, abs=1e-5)


def test_the_direct_power_method_takes_each_crossing_back_to_the_calm_curve(case):
    problem = ModelInputs.of(case.read())
    posterior, data = Posterior.at(problem, points(problem)), problem.data
    inputs, prediction = posterior.inputs, posterior.prediction
    delivered = powering.delivered_power(inputs, data._replace(power=prediction.measured_power))
    added = powering.added_power(inputs, data, prediction.wind + prediction.waves, prediction.speed)
    tank = LogCurve(data.tank_knots, data.tank_pieces)
    calm, _ = powering.log_calm_power(inputs, tank, np.log(prediction.speed), data)
    delivered = delivered * np.exp(-powering.wake_share(inputs))
    ideal = direct_power(measured=delivered, added=added, xi_power=inputs.xi_power)
    assert ideal == pytest.approx(np.exp(calm), rel=1e-6)


def test_weather_lowers_the_advance_ratio_as_the_load_variation_says(case):
    """By the definition of ξn, a fifth more power at one speed takes 1.2^ξn times the shaft speed."""
    problem = ModelInputs.of(case.read())
    assert problem.data.advance == pytest.approx(1)
    assert problem.at(problem.speed, problem.power / 1.2).data.advance == pytest.approx(1.2**-0.258)


def test_a_scatter_is_the_scale_of_a_student_t_as_the_manual_says(case):
    """With all else nil, the speed's error has sd √(ν/(ν − 2)) times the scatter, for ν = 4."""
    nil = {
        f"{name}_scatter_percent": 1e-6
        for name in ("torque", "shaft_speed", "resistance", "weather")
    }
    problem = ModelInputs.of(case.set("uncertainty", speed_scatter_kn=0.1, **nil).read())
    prediction = Posterior.at(problem, np.zeros((1, len(problem.unknowns)))).prediction
    error = stats.t(*equations.speed_distribution(prediction))
    assert error.std() / KNOT == pytest.approx(0.1 * np.sqrt(2), rel=1e-4)


def test_the_named_model_has_the_compiled_density_and_the_same_speed(case):
    import pymc as pm

    case.set("contract", tank='"laden.csv"', draught_m=None)
    case.write(
        [row | {"speed [kn]": 0.97 * float(row["speed [kn]"])} for row in case.rows("tank.csv")],
        "laden.csv",
    )
    problem = relinearise(ModelInputs.of(case.read()))
    model = bayes_trials.trial_model(case.path, named=True)
    with silence_libraries():
        outputs = [
            *model.replace_rvs_by_values([model["speed_kn"], model["torque"]]),
            *model.logp(jacobian=False, sum=False),
        ]
        evaluate = model.compile_fn(
            outputs, inputs=model.value_vars, mode="FAST_COMPILE", on_unused_input="ignore"
        )
    assert isinstance(model["anemometer"].owner.op, pm.LogNormal.rv_type)
    assert isinstance(model["torque_drift"].owner.op, pm.StudentT.rv_type)
    assert (model["wind_direction"].tag.units, model["speed_kn"].tag.units) == ("rad", "kn")
    assert model.named_vars_to_dims["current"] == ("run",)

    start = find_start(problem)
    first = problem.priors["torque"].value(start.centre[problem.unknowns.index("torque")])
    assert pm.distributions.distribution.support_point(model["torque"]).eval(
        mode="FAST_COMPILE"
    ) == pytest.approx(first)
    assert "torque" in pm.do(model, {"anemometer": 1.0}).named_vars
    for z in [start.centre, *points(problem)]:
        steps = dict(
            zip(
                problem.unknowns,
                (z - start.centre) / np.linalg.norm(start.root, axis=1),
                strict=True,
            )
        )
        point = {f"{name}_standardised__": steps[name] for name in problem.priors if name in steps}
        point["current_coefficients_standardised__"] = np.array(
            [steps[name] for name in model.coords["current_term"]]
        )
        speed, torque, *logp = evaluate(point)
        posterior = Posterior.at(problem, z[None])
        # A density of the inputs is that of z over the slope of each input in its z.
        slopes = [
            prior.width * (1 if prior.form == "normal" else posterior.compute_input(name).item())
            for name, prior in problem.priors.items()
            if name in steps
        ]
        expected = (
            compiled(problem)(z)[0]
            + problem.joint_prior.compute_log_density(0 * z).sum()
            - np.log(slopes).sum()
        )
        assert sum(map(np.sum, logp)) == pytest.approx(expected, abs=1e-5)
        assert speed * KNOT == pytest.approx(posterior.speed.item(), rel=1e-8)
        assert torque == pytest.approx(posterior.inputs.torque.item())

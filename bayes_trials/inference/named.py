"""Priors as named PyMC variables in their own units. Importing this module imports PyMC.

PyMC's samplers start each chain up to one unit from the initial point. For a gain that is known to
1 %, that is a hundred standard deviations. So each variable is sampled through
an affine transform whose unit is its approximate posterior standard deviation.
"""

from typing import Any

import numpy as np

from bayes_trials.inference.home import silence_libraries
from bayes_trials.inference.priors import Prior
from bayes_trials.physics.arrays import Floats, Values

with silence_libraries():
    import pymc as pm
    import pytensor.tensor as pt
    from pymc.distributions.distribution import _support_point
    from pymc.logprob.abstract import _logprob
    from pymc.logprob.transforms import Transform
    from pytensor.tensor.random.basic import LogNormalRV, NormalRV, StudentTRV
    from pytensor.tensor.random.op import RandomVariable


class _Started:
    """Gives a distribution its initial value as its support point.

    PyMC's ``initval`` would do the same, but bars ``pm.compute_log_likelihood`` and ``pm.do``.
    """

    __props__ = (*NormalRV.__props__, "start")

    def __init__(self, start: Values, **others: Any) -> None:
        super().__init__(**others)
        self.start = tuple(np.ravel(start).tolist())


class _Normal(_Started, NormalRV):
    __props__ = _Started.__props__


class _LogNormal(_Started, LogNormalRV):
    __props__ = _Started.__props__


class _StudentT(_Started, StudentTRV):
    __props__ = _Started.__props__


class _LogStudentT(_Started, RandomVariable):
    """The exponential of a Student t, which PyMC lacks."""

    __props__ = _Started.__props__
    name, signature, dtype = "log_studentt", "(),(),()->()", "floatX"
    _print_name = ("LogStudentT", "\\operatorname{LogStudentT}")

    @classmethod
    def rng_fn(cls, rng: Any, nu: Values, mu: Values, sigma: Values, size: Any) -> Floats:
        return np.asarray(np.exp(mu + sigma * rng.standard_t(nu, size)))


@_logprob.register(_LogStudentT)
def _compute_log_density(
    op: _LogStudentT, values: list[Values], rng: Any, size: Any, *parameters: Values, **_: Any
) -> Values:
    logarithm = pt.log(values[0])
    return pm.StudentT.logp(logarithm, *parameters) - logarithm


@_support_point.register(_StudentT)
@_support_point.register(_LogStudentT)
@_support_point.register(_Normal)
@_support_point.register(_LogNormal)
def _get_start(op: _Started, variable: Values, *parameters: Values) -> Values:
    return pt.as_tensor(np.reshape(op.start, variable.type.shape))


class Standardised(Transform):
    """The value, or its logarithm, less a ``centre`` and over a ``scale``."""

    name = "standardised"
    ndim_supp = 0

    def __init__(self, centre: Values, scale: Values, *, logarithmic: bool = False) -> None:
        self.centre, self.scale, self.logarithmic = centre, scale, logarithmic

    def forward(self, value: Values, *inputs: Values) -> Values:
        """Return what the sampler moves."""
        return ((pt.log(value) if self.logarithmic else value) - self.centre) / self.scale

    def backward(self, value: Values, *inputs: Values) -> Values:
        """Return the variable itself."""
        linear = self.centre + self.scale * value
        return pt.exp(linear) if self.logarithmic else linear

    def log_jac_det(self, value: Values, *inputs: Values) -> Values:
        """Return ln of the slope of `backward`."""
        return np.log(self.scale) + (self.centre + self.scale * value) * float(self.logarithmic)


def declare_input(prior: Prior, mode: float, sd: float) -> tuple[Values, Values]:
    """Put a prior into the current model; return the variable, and its standard z.

    ``mode`` and ``sd`` approximate the posterior of z.
    """
    logarithmic = prior.form != "normal"
    mu, sigma = np.array([np.log(prior.centre) if logarithmic else prior.centre, prior.width])
    if prior.dof:
        drawn = (_LogStudentT if logarithmic else _StudentT)(prior.value(mode))(
            np.float64(prior.dof), mu, sigma
        )
    else:
        drawn = (_LogNormal if logarithmic else _Normal)(prior.value(mode))(mu, sigma)
    variable = pm.modelcontext(None).register_rv(
        drawn,
        prior.name,
        default_transform=Standardised(mu + sigma * mode, sigma * sd, logarithmic=logarithmic),
    )
    variable.tag.units = prior.si_unit
    return variable, Standardised(mu, sigma, logarithmic=logarithmic).forward(variable)


def declare_coefficients(name: str, dimension: str, mode: Floats, sd: Floats) -> Values:
    """Put a standard normal vector into the current model, and return it."""
    variable = pm.modelcontext(None).register_rv(
        _Normal(mode)(0.0, 1.0, size=len(mode)),
        name,
        dims=(dimension,),
        default_transform=Standardised(mode, sd),
    )
    variable.tag.units = "1"
    return variable

"""Heave and pitch after Salvesen, Tuck and Faltinsen (1970), with their terms for a transom.

Heave is up and pitch is bow down, about the centre of gravity. The wave has unit amplitude, and its
crest is at that centre at time zero. Forces and masses are for a density of 1.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bayes_trials.physics.arrays import Complexes, Floats
from bayes_trials.physics.constants import GRAVITY
from bayes_trials.physics.strip.lines import Lines
from bayes_trials.physics.strip.radiation import (
    PANELS,
    average_wave,
    radiate_damping,
    solve_radiation,
)

#: The sections are solved at these ω²L/g. Beyond the last, the ship no longer moves.
_WAVE_NUMBERS = np.geomspace(0.3, 500, 36)


@dataclass(frozen=True)
class Waves:
    """Regular waves of one heading, and what each section feels of them; by (frequency, ...).

    Attributes
    ----------
    phase
        The elevation at each strip.
    froude_krylov
        The lift of the undisturbed wave's pressure on each section.
    flux
        The water that the undisturbed wave would carry through each panel and its mirror image.
    decay
        Smith's correction: the mean of the wave over each section's bottom, over that at the surface.
    """

    frequency: Floats
    angle: float
    phase: Complexes
    froude_krylov: Floats
    flux: Complexes
    decay: Floats

    @property
    def number(self) -> Floats:
        """The wave number."""
        return self.frequency**2 / GRAVITY


@dataclass(frozen=True)
class Motions:
    """The ship's answer to `Waves` at one speed; by (frequency, ...).

    Attributes
    ----------
    added_mass, damping
        Of each section, at the frequency of ``encounter``.
    load
        The waves' force and moment on the restrained ship.
    heave, pitch
        Complex amplitudes [m and rad] for each metre of the wave's.
    """

    speed: float
    encounter: Floats
    added_mass: Floats
    damping: Floats
    load: Complexes
    heave: Complexes
    pitch: Complexes


class StripModel:
    """A hull whose sections have been solved once, for all speeds, headings and waves."""

    def __init__(self, lines: Lines, panels: int = PANELS) -> None:
        from scipy.interpolate import CubicSpline

        self.lines = lines
        self.lever = lines.strips - lines.centre_of_buoyancy
        self._grid = np.sqrt(_WAVE_NUMBERS * GRAVITY / lines.length)
        self._spline = CubicSpline(np.log(self._grid), np.eye(len(self._grid)))
        self.flows = flows = [solve_radiation(s, self._grid, panels) for s in lines.sections]
        self._start = np.concatenate([flow.start for flow in flows])
        self._end = np.concatenate([flow.end for flow in flows])
        self._potential = np.hstack([flow.potential for flow in flows])
        self._added_mass = np.array([flow.added_mass for flow in flows]).T
        self._wave_energy = np.array([flow.wave_ratio**2 for flow in flows]).T
        self._to_sections = np.repeat(np.eye(len(flows)), [len(f.start) for f in flows], axis=0)

    @property
    def restoring(self) -> Floats:
        """The waterplane's stiffness, by (force, motion)."""
        area, first, second = (
            self.lines.integrate(self.lines.breadths, (-self.lever) ** n) for n in range(3)
        )
        return GRAVITY * np.array([[area, first], [first, second]])

    def meet_waves(self, frequency: Floats, angle: float) -> Waves:
        """Return waves of these frequencies from an angle off the bow, which is under 90°."""
        k, across = frequency[:, None] ** 2 / GRAVITY, np.sin(angle)
        wave, panel = average_wave(self._start, self._end, k, across), self._end - self._start
        # Weighing by |dy| is Smith's correction wherever the sides do not lean in. It stays
        # finite on a bulb, where the usual division by the waterline's breadth does not.
        bottom = np.abs(panel.real)[:, None] * self._to_sections
        return Waves(
            frequency,
            angle,
            phase=np.exp(1j * k * np.cos(angle) * self.lever),
            froude_krylov=2 * GRAVITY * (wave.real * panel.real) @ self._to_sections,
            flux=-2j
            * frequency[:, None]
            * (wave.real * panel.real + across * wave.imag * panel.imag),
            decay=wave.real @ bottom / np.maximum(bottom.sum(axis=0), 1e-300),
        )

    def solve_motions(self, waves: Waves, speed: float) -> Motions:
        """Return the motions of the ship, which is free to heave and pitch and does not surge."""
        lines = self.lines
        encounter = waves.frequency + waves.number * speed * np.cos(waves.angle)
        added_mass, damping = self._look_up_sections(encounter)
        impedance = self.compute_impedance(encounter, speed)

        # By Haskind's relation, the heaving potential gives the diffracted wave's force too.
        potential = self._weigh_frequencies(encounter) @ self._potential
        diffracted = -(potential * waves.flux) @ self._to_sections
        lift = waves.froude_krylov @ lines.to_strips * waves.phase
        load = self._sum_forces(lift) + self._differentiate_momentum(
            diffracted @ lines.to_strips * waves.phase, encounter, speed
        )
        inertia = lines.volume * np.diag([1, (lines.gyradius * lines.length) ** 2])
        matrix = impedance + self.restoring - encounter[:, None, None] ** 2 * inertia
        heave, pitch = np.linalg.solve(matrix, load[..., None])[..., 0].T
        return Motions(speed, encounter, added_mass, damping, load, heave, pitch)

    def compute_impedance(self, encounter: Floats, speed: float) -> Complexes:
        """Return −ω²A + iωB by (frequency, force, motion), as a forced oscillation measures it."""
        added_mass, damping = self._look_up_sections(encounter)
        rate = 1j * encounter[:, None]
        mass = (added_mass + damping / rate) @ self.lines.to_strips
        velocities = (rate, speed - rate * self.lever)
        forces = [self._differentiate_momentum(mass * v, encounter, speed) for v in velocities]
        return np.stack(forces, axis=-1)

    def _weigh_frequencies(self, encounter: Floats) -> Floats:
        return self._spline(np.log(encounter.clip(self._grid[0], self._grid[-1])))

    def _look_up_sections(self, encounter: Floats) -> tuple[Floats, Floats]:
        weights = self._weigh_frequencies(encounter)
        wave_ratio = np.sqrt(np.maximum(weights @ self._wave_energy, 0))
        return weights @ self._added_mass, radiate_damping(wave_ratio, encounter[:, None])

    def _sum_forces(self, force: Complexes) -> Complexes:
        return np.stack([force.sum(axis=1), -force @ self.lever], axis=1) * self.lines.strip_width

    def _differentiate_momentum(
        self, momentum: Complexes, encounter: Floats, speed: float
    ) -> Complexes:
        """Return the force and moment of (∂/∂t − U ∂/∂x) of a momentum at each strip.

        The water comes to the bow with none, and leaves with what it has at the aftmost station.
        """
        aft = 1.5 * momentum[:, 0] - 0.5 * momentum[:, 1]
        lever = self.lines.edges[0] - self.lines.centre_of_buoyancy
        total = self._sum_forces(momentum)
        carried = np.stack([aft, -total[:, 0] - lever * aft], axis=1)
        return 1j * encounter[:, None] * total + speed * carried

"""A hull's main particulars at one draught, and estimates of those that are seldom at hand."""

from dataclasses import dataclass
from typing import Literal

ShipType = Literal["tanker", "bulk-carrier", "gas-carrier", "general-cargo", "container"]

#: Entrance and run over length, each as a + b C_B. From SINTEF's ship_model_lib.
_ENDS: dict[ShipType, tuple[tuple[float, float], ...]] = {
    "tanker": ((0.8158, -0.7833), (0.7821, -0.6875)),
    "bulk-carrier": ((0.5814, -0.4904), (1.081, -1.04)),
    "gas-carrier": ((0.5828, -0.4258), (0.8244, -0.8447)),
    "general-cargo": ((1.049, -1.061), (0.6952, -0.6722)),
    "container": ((0.787, -0.7414), (-0.6726, 1.247)),
}
_SHORTEST_END = 0.05


@dataclass(frozen=True)
class Hull:
    """Lengths are in metres; ``gyradius`` is that of pitch, over the length."""

    length: float
    breadth: float
    draught_fore: float
    draught_aft: float
    block: float
    gyradius: float = 0.25

    @property
    def draught(self) -> float:
        """The draught amidships."""
        return (self.draught_fore + self.draught_aft) / 2

    @property
    def volume(self) -> float:
        """The displaced volume."""
        return self.block * self.length * self.breadth * self.draught

    def usual_wetted_surface(self) -> float:
        """Return Mumford's estimate."""
        return self.length * (1.7 * self.draught + self.block * self.breadth)

    def usual_waterplane_area(self) -> float:
        """Return Schneekluth's estimate for ordinary sections."""
        return self.length * self.breadth * (1 + 2 * self.block) / 3

    def usual_midship_area(self) -> float:
        """Return the estimate of the Hamburg model basin."""
        return self.breadth * self.draught / (1 + (1 - self.block) ** 3.5)

    def usual_ends(self, ship_type: ShipType) -> tuple[float, float]:
        """Return estimates of the waterline's lengths of entrance and of run."""
        entrance, run = (max(a + b * self.block, _SHORTEST_END) for a, b in _ENDS[ship_type])
        return entrance * self.length, run * self.length

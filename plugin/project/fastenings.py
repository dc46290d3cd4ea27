"""The [fastenings] section: machines, and the accelerations that their fastenings must bear."""

from typing import Annotated

from pydantic import Field

from icebelt.project.base import Number, Positive, Section
from icebelt.project.named_items import Distinct, Name

Capacity = Annotated[Number, Field(ge=0.01, le=1e5)]
IceForce = Annotated[Number, Field(ge=200, le=5e5)]


class Machine(Section):
    """Its place is that of its centre of gravity."""

    name: Name
    x_m: Annotated[Number, Field(ge=-60, le=660)]
    z_m: Annotated[Number, Field(ge=-15, le=80)]
    mass_t: Annotated[Number, Field(ge=0.01, le=3000)]
    above_seat_m: Annotated[Positive, Field(le=15)] | None = None
    longitudinal_kn: Capacity | None = None
    vertical_kn: Capacity | None = None
    transverse_kn: Capacity | None = None


class Fastenings(Section):
    machines: Annotated[list[Machine], Field(min_length=1), Distinct]
    friction_angle_deg: Annotated[Number, Field(ge=1, le=30)] = 10
    vertical_force_kn: IceForce | None = None
    bow_force_kn: IceForce | None = None

"""A chain of masses in time, under loads that follow its own angle and speed.

The chain is linear, so a step is exact for loads that vary linearly over it. All runs go side by
side, in arrays of (start, case and phase, ...). Speeds are in rad/s.
"""

from dataclasses import astuple, dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from icebelt.rules.arrays import Floats
from icebelt.solver.torsion import Chain, Firing

LONGEST = 5  # a run has stalled if it takes this many times as long as at its first speed


@dataclass(frozen=True)
class Governor:
    """The drive's mean torque, under proportional and integral control of the line's mean speed.

    The gains damp the loop critically, so that it has no resonance of its own to add.
    """

    shares: Floats  # by mass, adding up to 1
    speeds: Floats
    limits: Floats  # the most torque at those speeds

    def limit(self, speed: Floats) -> Floats:
        return np.interp(speed, self.speeds, self.limits)


@dataclass(frozen=True)
class Starts:
    """Steady running, when the ice comes. The water's torque goes with the speed squared."""

    speed: Floats
    torque: Floats
    ice: Floats  # the factor on the sequences
    step_s: Floats
    governor_s: Floats  # in which the governor matches a step of load

    def only(self, k: int) -> "Starts":
        return Starts(*(part[[k]] for part in astuple(self)))


@dataclass(frozen=True)
class Runs:
    highest: Floats  # (start, case, phase, link)
    lowest: Floats
    slowest: Floats  # (start, case, phase): of the mean speed
    stalled: NDArray[np.bool_]
    history: Floats  # (step, start, case, phase, the links and then the mean speed); NaN when over


def simulate(
    chain: Chain,
    governor: Governor,
    starts: Starts,
    angles: Floats,
    sequences: Floats,
    firing: Firing | None = None,
    phases: Floats | None = None,
    keep: bool = False,
) -> Runs:
    """`sequences`, as (case, angle), brake the first mass. `phases` turn the engine ahead.

    A run ends a revolution after its sequence, or at a standstill. `keep` records its history.
    """
    phases = np.zeros(1) if phases is None else phases
    n, shape = len(chain.inertia), (len(starts.speed), len(sequences), len(phases))
    phase = np.tile(phases, len(sequences))
    built = [
        _start(chain, governor.shares, firing, phase, *start)
        for start in zip(starts.speed, starts.torque, starts.step_s, strict=True)
    ]
    advance, state = (np.array(part) for part in zip(*built, strict=True))
    w0, Q0, ice, dt, lag = (part[:, None] for part in astuple(starts))
    # The cases lie end to end, so that one interpolation serves them all.
    offsets = 2 * angles[-1] * np.arange(len(sequences))
    table, offset = (offsets[:, None] + angles).ravel(), np.repeat(offsets, len(phases))
    sequences, end = sequences.ravel(), angles[-1] + 2 * np.pi
    pulses = (firing.waves(1024) @ firing.loads).imag if firing else np.zeros((1, n))
    per_angle = len(pulses) / firing.cycle if firing else 0
    gain = chain.inertia.sum() / lag

    def loads(angle: Floats, speed: Floats, mean_angle: Floats, drive: Floats) -> Floats:
        found = drive[:, :, None] * governor.shares
        if firing:
            at = np.rint((mean_angle + phase) * per_angle).astype(int)
            found += pulses.take(at, axis=0, mode="wrap")
        water = Q0 / w0 * speed * (np.abs(speed) / w0 - 2)  # less the slope that `advance` holds
        milled = np.minimum(np.maximum(angle, 0), angles[-1])
        found[:, :, 0] -= water + ice * np.interp(milled + offset, table, sequences)
        return found

    # A row of `state` is the angles, the speeds, the links' torques, the mean angle and speed.
    torques, held = slice(2 * n, 3 * n - 1), Q0 + 0 * phase
    highest, lowest = state[:, :, torques].copy(), state[:, :, torques].copy()
    slowest, running = state[:, :, -1].copy(), np.ones(held.shape, bool)
    now, history = loads(state[:, :, 0], state[:, :, n], state[:, :, -2], held), []
    for _ in range(int(LONGEST * end / (w0 * dt).min())):
        speed, mean_angle, mean_speed = state[:, :, n], state[:, :, -2], state[:, :, -1]
        if keep:
            row = np.dstack([state[:, :, torques], mean_speed])
            history.append(np.where(running[:, :, None], row, np.nan))
        np.maximum(highest, state[:, :, torques], out=highest, where=running[:, :, None])
        np.minimum(lowest, state[:, :, torques], out=lowest, where=running[:, :, None])
        np.minimum(slowest, mean_speed, out=slowest, where=running)
        running &= (mean_angle < end) & (mean_speed > 0)
        if not running.any():
            break
        lacking, limit = gain * (w0 - mean_speed), governor.limit(mean_speed)
        held = np.minimum(np.maximum(held + lacking * dt / lag, 0), limit)
        drive = np.minimum(np.maximum(held + 2 * lacking, 0), limit)
        then = loads(state[:, :, 0] + dt * speed, speed, mean_angle + dt * mean_speed, drive)
        state, now = np.concatenate([state[:, :, : 2 * n], now, then], axis=2) @ advance, then
    return Runs(
        highest.reshape(*shape, -1),
        lowest.reshape(*shape, -1),
        slowest.clip(0).reshape(shape),
        (running | (slowest <= 0)).reshape(shape),
        np.array(history).reshape(-1, *shape, n),
    )


def _start(
    chain: Chain,
    shares: Floats,
    firing: Firing | None,
    phase: Floats,
    speed: float,
    torque: float,
    dt: float,
) -> tuple[Floats, Floats]:
    """The matrix of a step, and each run's first state: steady running, with the pulses."""
    n, B, J = len(chain.inertia), chain.twist, chain.inertia
    mean, viscous = J / J.sum(), chain.viscous(resolved=np.pi / dt)
    vibration = np.eye(n) - mean
    K = B.T @ (chain.stiffness[:, None] * B)
    C = B.T @ viscous @ B + vibration.T @ (chain.drag[:, None] * vibration)
    C[0, 0] += 2 * torque / speed
    # The angles and speeds, with the loads and their rates of change as further states.
    system = np.eye(4 * n, k=n)
    system[n : 2 * n, : 3 * n] = np.hstack([-K, -C, np.eye(n)]) / J[:, None]
    step = scipy.linalg.expm(system * dt)
    free, held, rising = np.split(step[: 2 * n], [2 * n, 3 * n], axis=1)
    links = np.hstack([chain.stiffness[:, None] * B, viscous @ B])
    read = np.vstack([np.eye(2 * n), links, np.kron(np.eye(2), mean)])
    wound = np.r_[0, np.cumsum(torque * chain.beyond(shares) / chain.stiffness)]
    first = np.tile(np.r_[wound, np.full(n, speed)], (len(phase), 1))
    if firing:
        for order, load in zip(firing.orders, firing.loads, strict=True):
            w = order * speed
            swing = np.linalg.solve(K + 1j * w * C - w**2 * np.diag(J), load)
            turned = np.exp(1j * order * (phase + mean @ wound))
            first += np.outer(turned, np.r_[swing, 1j * w * swing]).imag
    return (read @ np.hstack([free, held - rising / dt, rising / dt])).T, first @ read.T

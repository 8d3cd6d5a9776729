"""Simulated discharges, and the brief artefacts and normal waves that are taken for them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.random import Generator
from scipy import signal

from edge.common.arrays import Floats
from edge.common.scalp import position
from tools.synthetic.injected import bump, pop, pulses

RATE_HZ = 512
TIMES = np.arange(-RATE_HZ, 3 * RATE_HZ // 2) / RATE_HZ
"""Of every wave here, in seconds from its first peak."""
_TEMPORAL = ("F7", "T7", "P7", "FT9")


class Transient(NamedTuple):
    gains: Floats
    """Shaped (electrodes, waves)."""
    waves: Floats
    """In µV, shaped (waves, `TIMES`)."""
    peaks_s: Sequence[float] = ()
    """Those of its spikes, if it is a discharge."""


Maker: TypeAlias = Callable[[Floats, Generator], Transient]
"""Is given the electrodes' `places`."""


def places_of(labels: Sequence[str]) -> Floats:
    return np.array([position(label) for label in labels], np.float64)


def log_uniform(low: float, high: float, random: Generator) -> float:
    return float(low * (high / low) ** random.random())


def simulated_discharge(random: Generator) -> tuple[Floats, list[float]]:
    """A spike or sharp wave with its slow wave, at times a polyspike or a short train."""
    rise_s = log_uniform(0.012, 0.07, random)
    fall_s, spikes = rise_s * random.uniform(0.7, 2), [0.0]
    knots = [(-rise_s * random.uniform(1.8, 3.5), 0.0), (-rise_s, -0.45 * random.random() ** 2)]
    knots.append((0, 1))
    for _ in range(random.integers(1, 4) * (rise_s < 0.035 and random.random() < 0.2)):
        spikes.append(spikes[-1] + max(rise_s + fall_s, 0.04) * random.uniform(0.9, 1.3))
        dip = (spikes[-2] + spikes[-1]) / 2, random.uniform(-0.5, 0.3)
        knots += [dip, (spikes[-1], random.uniform(0.6, 1.2))]
    trough = -(random.uniform(0.05, 1) ** 1.5)
    slow = log_uniform(0.15, 1.6, random) * (random.random() > 0.08)
    top_s = spikes[-1] + fall_s + random.uniform(0.06, 0.2)
    end_s = top_s + random.uniform(0.09, 0.26)
    knots += [(spikes[-1] + fall_s, trough), (top_s, slow)]
    knots += [(end_s, -random.uniform(0, 0.6) * slow), (end_s + random.uniform(0.1, 0.3), 0)]
    one = _through(knots, pointed=random.random())

    period_s = max(1 / random.uniform(2, 4), top_s + 0.1)
    starts_s = period_s * np.arange(random.integers(2, 4) if random.random() < 0.2 else 1)
    wave = sum(random.uniform(0.7, 1.2) * np.interp(TIMES - at, TIMES, one) for at in starts_s)
    return np.asarray(wave), [start + at for start in starts_s for at in spikes]


def from_the_brain(
    wave: Floats, peaks_s: Sequence[float], places: Floats, random: Generator
) -> Transient:
    """Gives a wave a size, and a smooth field anywhere on the head. Decoys get the same."""
    where = random.random()
    centre = random.uniform(-1, 1, 2) * 0.8
    if where < 0.5:
        centre = places_of([random.choice(_TEMPORAL)])[0] * [random.choice([-1, 1]), 1]
        centre += random.normal(0, 0.15, 2)
    reach = random.uniform(0.36, 0.8)
    if where > 0.85:
        centre, reach = random.normal([0, 0.5], [0.1, 0.15]), random.uniform(0.55, 1.1)
    gains = _field(places, centre, reach)
    if random.random() < 0.35:  # A source on the wall of a fissure has a second pole.
        pole = centre + random.normal(0, 0.7, 2)
        gains -= random.uniform(0.1, 0.5) * _field(places, pole, reach)
    gains *= random.normal(1, random.uniform(0, 0.15), len(gains)) / max(abs(gains).max(), 0.5)

    # It reaches some electrodes sooner, and its slow part has a field of its own.
    lags_s = (places - centre) @ random.normal(0, random.uniform(0, 0.012), 2)
    slow = np.convolve(wave, np.hanning(65) / 32, "same")
    elsewhere = _field(places, centre + random.normal(0, 0.2, 2), reach * 1.3) - gains
    size_uv = log_uniform(55, 400, random) / np.ptp(wave)
    return Transient(
        np.column_stack([gains, gains * lags_s, elsewhere * random.uniform(0, 0.7)]),
        size_uv * np.array([wave, np.gradient(wave) * RATE_HZ, slow]),
        peaks_s,
    )


def electrode_pop(places: Floats, random: Generator) -> Transient:
    """A step that decays, or a brief blip, on one electrode and at times on two."""
    wave = pop(TIMES, 0, log_uniform(0.01, 0.5, random))
    if random.random() < 0.3:
        wave = bump(TIMES, 0, *random.uniform(0.01, 0.08, 2))
    gains = np.eye(len(places))[random.integers(len(places), size=random.choice([1, 1, 2]))]
    return _sized(gains.sum(axis=0), wave, 60, 1000, random)


def heartbeats(places: Floats, random: Generator) -> Transient:
    """Across the head, or in one ear's reference, or on one electrode."""
    width_s, s_wave, t_wave = (
        random.uniform(0.018, 0.04),
        random.random(),
        random.uniform(-0.1, 0.4),
    )
    period_s = 60 / random.uniform(50, 160)
    wave = sum(
        bump(TIMES, at, width_s, width_s)
        - 0.7 * s_wave * bump(TIMES, at + 1.2 * width_s, 0.02, 0.025)
        + t_wave * bump(TIMES, at + 0.27 * period_s**0.5, 0.09, 0.07)
        for at in period_s * np.arange(-2, 4)
    )
    choices = (
        places @ [1, random.normal(-0.3, 0.4)],
        1.0 * (places[:, 0] * random.choice([-1, 1]) > 0),
        np.eye(len(places))[random.integers(len(places))],
    )
    return _sized(choices[random.choice([0, 0, 1, 2])], np.asarray(wave), 30, 300, random)


def eye_movement(places: Floats, random: Generator) -> Transient:
    """A quick blink, or a sideways glance with the twitch of its muscle."""
    if random.random() < 0.5:
        rise_s = random.uniform(0.05, 0.12)
        gains = _field(places, np.array([0, 1.3]), random.uniform(0.45, 0.7))
        wave = bump(TIMES, 0, rise_s, rise_s * random.uniform(1.2, 2.5))
        return _sized(gains / gains.max(), wave, 60, 400, random)
    glance = np.clip(TIMES / random.uniform(0.02, 0.06), 0, 1) * pop(TIMES, 0, 0.4)
    wave = glance - random.random() * bump(TIMES, -0.01, 0.01, 0.01)
    gains = _field(places, np.array([0.9, 0.7]), 0.45) - _field(places, np.array([-0.9, 0.7]), 0.45)
    return _sized(gains, wave, 40, 200, random)


def ringing_blink(places: Floats, random: Generator) -> Transient:
    """An amplifier's steep high-pass makes a blink a sharp wave with a slow wave after it."""
    rise_s = random.uniform(0.05, 0.14)
    wave = bump(TIMES, 0, rise_s, rise_s * random.uniform(1.2, 2.5))
    order, edge_hz = random.integers(2, 9), log_uniform(0.5, 2, random)
    wave = signal.sosfilt(signal.butter(order, edge_hz, "high", fs=RATE_HZ, output="sos"), wave)
    gains = _field(places, np.array([random.normal(0, 0.1), 1.3]), random.uniform(0.45, 0.8))
    return _sized(gains / gains.max(), wave, 100, 600, random)


def jolt(places: Floats, random: Generator) -> Transient:
    """The head or the wires move. Each electrode swings in its own way, and so may a reference."""
    band = signal.butter(2, log_uniform(5, 20, random), fs=RATE_HZ, output="sos")
    waves = signal.sosfiltfilt(band, random.normal(size=(3, len(TIMES))))
    waves *= bump(TIMES, 0, *log_uniform(0.06, 0.5, random) * random.uniform(0.7, 1.3, 2))
    gains = random.normal(size=(len(places), 3)) * random.uniform(0.2, 1, 3)
    gains[:, 0] += 2 * (places[:, 0] * random.choice([-1, 0, 1]) > 0)
    return Transient(gains, log_uniform(50, 400, random) / np.ptp(waves) * waves)


def muscle_twitch(places: Floats, random: Generator) -> Transient:
    """A burst of 20 to 300 ms, different on each electrode, at times with the jaw's slow wave."""
    envelope = bump(TIMES, 0, *log_uniform(0.015, 0.2, random) * random.uniform(0.7, 1.3, 2))
    waves = np.diff(random.normal(size=(4, len(TIMES) // 3 + 2)), axis=1).repeat(3, axis=1)
    waves = waves[:, : len(TIMES)]
    waves = np.vstack([waves * envelope, bump(TIMES, 0.05, 0.15, 0.25) * (random.random() < 0.4)])
    temple = _field(places, np.array([random.choice([-1, 1]), random.uniform(-0.3, 0.6)]), 0.6)
    gains = temple[:, None] * random.normal(size=(len(places), len(waves)))
    return Transient(gains, log_uniform(30, 250, random) * waves)


def machine_pulses(places: Floats, random: Generator) -> Transient:
    shape = random.choice(["square", "biphasic", "triangle"])
    wave = pulses(TIMES, log_uniform(0.5, 6, random), log_uniform(0.005, 0.1, random), shape)
    return _sized(random.uniform(random.uniform(-1, 0.5), 1, len(places)), wave, 60, 1000, random)


def wicket_waves(places: Floats, random: Generator) -> Transient:
    """A few pointed waves at 6 to 11 Hz, with no slow wave: wickets, mu or sharp alpha."""
    hz = random.uniform(6, 11)
    arches = 0.64 - abs(np.sin(np.pi * hz * TIMES)) ** random.uniform(1, 2)
    wave = arches * bump(TIMES, 0, *random.uniform(2, 6, 2) / hz)
    centre = places_of([random.choice(["T7", "T8", "C3", "C4", "O1", "O2"])])[0]
    return _sized(_field(places, centre, random.uniform(0.4, 0.7)), wave, 40, 180, random)


def sleep_wave(places: Floats, random: Generator) -> Transient:
    """A vertex wave, or occipital transients of sleep: on both sides alike, with no slow wave."""
    if random.random() < 0.5:
        width_s = random.uniform(0.06, 0.14)
        wave = bump(TIMES, 0, width_s, width_s) - 0.4 * bump(TIMES, 1.4 * width_s, width_s, width_s)
        return _sized(_field(places, np.zeros(2), random.uniform(0.4, 0.6)), wave, 60, 220, random)
    times_s = np.arange(random.integers(1, 5)) / random.uniform(3, 5)
    wave = np.sum([_through([(t - 0.06, 0), (t, 1), (t + 0.08, 0)], 1) for t in times_s], axis=0)
    return _sized(_field(places, np.array([0, -1.1]), 0.5), wave, 40, 120, random)


LOOK_ALIKES: tuple[Maker, ...] = (
    electrode_pop,
    heartbeats,
    eye_movement,
    ringing_blink,
    muscle_twitch,
    machine_pulses,
    wicket_waves,
    sleep_wave,
)
REFERENTIAL_LOOK_ALIKES = (*LOOK_ALIKES, jolt)
"""Only its field tells a jolt from a spike, and a few bipolar pairs show too little of that."""


def add(x: Floats, rate_hz: float, transient: Transient, at_s: float) -> None:
    """Adds it to µV shaped (electrodes, samples), averaged over each sample as a filter would."""
    first = max(int((at_s + TIMES[0]) * rate_hz) + 1, 0)
    stop = min(int((at_s + TIMES[-1]) * rate_hz), x.shape[1])
    edges_s = (np.arange(first, stop + 1) - 0.5) / rate_hz - at_s - 0.5 / RATE_HZ
    sums = [np.interp(edges_s, TIMES, wave.cumsum()) for wave in transient.waves]
    x[:, first:stop] += transient.gains @ np.diff(sums) * (rate_hz / RATE_HZ)


def _through(knots: Sequence[tuple[float, float]], pointed: float) -> Floats:
    """A curve through these times and heights, between rounded (0) and made of lines (1)."""
    times_s, heights = np.array(knots).T
    steps = np.interp(TIMES, times_s, np.arange(len(knots)))
    eased = steps - (1 - pointed * (abs(TIMES) < 0.05)) * np.sin(2 * np.pi * steps) / (2 * np.pi)
    return np.asarray(np.interp(eased, np.arange(len(knots)), heights))


def _field(places: Floats, centre: Floats, reach: float) -> Floats:
    return np.asarray(np.exp(-0.5 * ((places - centre) ** 2).sum(axis=1) / reach**2))


def _sized(gains: Floats, wave: Floats, low: float, high: float, random: Generator) -> Transient:
    return Transient(gains[:, None], log_uniform(low, high, random) / np.ptp(wave) * wave[None])

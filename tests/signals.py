"""Seeded synthetic signals and data sets."""

import edfio
import numpy as np

TEMPORAL8 = ("F7", "F8", "T7", "T8", "P7", "P8", "O1", "O2")


def eeg(seed=0, channels=8, samples=512, rate=128, rms=15, peak_hz=10.5):
    """A 1/f background with one rhythm, independent in each channel, in µV."""
    hz = np.fft.rfftfreq(samples, 1 / rate)
    shape = (1 / np.hypot(hz, 1.5) ** 0.7 + 0.7 * np.exp(-((hz - peak_hz) ** 2) / 2)) * (hz < 48)
    white = np.random.default_rng(seed).standard_normal((channels, samples))
    x = np.fft.irfft(np.fft.rfft(white) * shape * (hz > 0), samples)
    return rms * x / x.std(axis=1, keepdims=True)


def sine(hz, rate, seconds, amplitude=100):
    return amplitude * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate)[None]


def write_edf(path, x, rate=128, labels=TEMPORAL8):
    signals = [
        edfio.EdfSignal(row, rate, label=label, physical_dimension="uV")
        for row, label in zip(x, labels, strict=True)
    ]
    edfio.Edf(signals).write(path)
    return path


def write_cohort(folder, people=12, seconds=48, labels=TEMPORAL8[3:]):
    """Every other person has a slow rhythm and is labelled epilepsy. There are three batches."""
    rows = ["file,person,label,batch"]
    for number in range(people):
        peak_hz = (10.5, 6.5)[number % 2] + 0.05 * number
        x = eeg(number, len(labels), 128 * seconds, rms=12 + number % 5, peak_hz=peak_hz)
        write_edf(folder / f"p{number}.edf", x, labels=labels)
        label = ("control", "epilepsy")[number % 2]
        rows.append(f"p{number}.edf,p{number},{label},site{number % 3}")
    (folder / "index.csv").write_text("\n".join(rows) + "\n")
    return folder

"""The systems that a kit can be built for."""

import platform
from dataclasses import dataclass, field

from tools.arm.debian import RELEASES
from tools.arm.sysroot import AARCH64, ARMV7, Machine

_GLIBC_MINOR = 36  # Debian 12, the oldest system with Python 3.11


@dataclass(frozen=True)
class System:
    title: str
    processor: str
    """As in a wheel's tag. It is the programs' processor, whatever the kernel's."""
    multiarch: str
    pythons: tuple[str, ...]
    machine: Machine | None = None
    debian_projects: dict[str, str] = field(default_factory=dict)
    """The Debian package that stands in for each project with no wheel."""
    debian_support: tuple[str, ...] = ()
    """What those need, beyond the libraries of Python and apt."""

    @property
    def platform_tags(self) -> list[str]:
        kinds = [f"manylinux_2_{minor}" for minor in range(_GLIBC_MINOR, 4, -1)]
        return [f"{kind}_{self.processor}" for kind in (*kinds, "manylinux2014")]

    def markers(self, python: str) -> dict[str, str]:
        return {
            "extra": "",
            "platform_machine": self.processor,
            "platform_system": "Linux",
            "python_full_version": f"{python}.0",
            "python_version": python,
            "sys_platform": "linux",
        }


SYSTEMS = {
    "pi64": System(
        "64-bit Raspberry Pi OS", AARCH64.name, "aarch64-linux-gnu", tuple(RELEASES), AARCH64
    ),
    "pi32": System(
        "32-bit Raspberry Pi OS",
        ARMV7.name,
        "arm-linux-gnueabihf",
        ("3.11",),  # the last that tflite-runtime was built for
        ARMV7,
        debian_projects={
            "cffi": "python3-cffi",
            "markupsafe": "python3-markupsafe",
            "numpy": "python3-numpy",
            "pywavelets": "python3-pywt",
            "scipy": "python3-scipy",
        },
        # apt would also bring a C++ compiler, for a part of SciPy that is already compiled.
        debian_support=(
            "libblas3",
            "libgfortran5",
            "liblapack3",
            "liblbfgsb0",
            "python3-cffi-backend",
            "python3-decorator",
            "python3-ply",
            "python3-pycparser",
        ),
    ),
    "x86": System(
        "64-bit x86 Linux",
        "x86_64",
        "x86_64-linux-gnu",
        (".".join(platform.python_version_tuple()[:2]),),
    ),
}

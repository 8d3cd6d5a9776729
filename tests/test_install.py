"""The package installs and screens outside the checkout. These tests use the package index."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import edge
from tests.signals import eeg, write_edf
from tools.arm.targets import run
from tools.data import ROOT


@pytest.fixture(scope="module")
def sources(tmp_path_factory, require):
    """An sdist, the wheel built from it, and a git URL, all of the tree as it stands."""
    require(shutil.which("git"), "git is not installed")
    tree = tmp_path_factory.mktemp("sources") / "eegscreen"
    unwanted = shutil.ignore_patterns(".*", "*.so", "*.egg-info", "__pycache__", "build", "dist")
    shutil.copytree(ROOT, tree, ignore=unwanted)
    run("git", "init", cwd=tree)
    run("git", "add", ".", cwd=tree)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=",
        "commit",
        "--no-gpg-sign",
        "-m.",
        cwd=tree,
    )
    run(sys.executable, "-m", "build", "--no-isolation", cwd=tree)
    (wheel,), (sdist,) = (tree.glob(f"dist/*{ending}") for ending in (".whl", ".tar.gz"))
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{tree.as_uri()}"}


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    return write_edf(tmp_path_factory.mktemp("visit") / "visit.edf", eeg(0, 8, 12800, peak_hz=8.6))


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    return new_environment(tmp_path_factory.mktemp("environment"))


def new_environment(folder):
    run(sys.executable, "-m", "venv", folder)
    return folder / "bin"


def install(environment, *arguments):
    run(environment / "pip", "install", "--no-compile", *arguments)


def screen_with(environment, visit):
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command = [environment / "eegscreen", "screen", "--json", visit.name]
    return json.loads(subprocess.check_output(command, cwd=visit.parent, env=variables))


@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_it_screens_with_only_its_own_requirements(sources, environment, visit, kind):
    run(environment / "pip", "uninstall", "--yes", "eegscreen")
    install(environment, sources[kind])
    assert screen_with(environment, visit) == edge.screen(visit).to_dict()


def test_tflite_runtime_with_numpy_1_gives_the_same_result(sources, visit, require, tmp_path):
    require(sys.platform == "linux" and sys.version_info[:2] == (3, 11), "needs Linux, Python 3.11")
    environment = new_environment(tmp_path)
    install(environment, "--no-deps", sources["wheel"])
    install(environment, "tflite-runtime==2.14.*", "numpy==1.26.*", "cffi", "click", "edfio")
    assert not list(tmp_path.glob("lib/*/site-packages/ai_edge_litert"))
    assert screen_with(environment, visit) == edge.screen(visit).to_dict()

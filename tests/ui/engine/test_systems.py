"""Which wheels a computer gets, and whether the pins follow the requirements."""

import pins as pinning
import pytest

from care_districts.core.common.errors import EngineError
from care_districts.ui.engine.pins import shipped_pins
from care_districts.ui.engine.systems import MINORS, SYSTEMS, Computer, Target, mac

APPLE_SILICON = "Darwin Kernel Version: root:xnu/RELEASE_ARM64_T6000"
INTEL = "Darwin Kernel Version: root:xnu/RELEASE_X86_64"


@pytest.mark.parametrize(
    ("computer", "names"),
    [
        (Computer("windows", ("x86_64",), (10, 0)), ["windows"]),
        (Computer("linux", ("x86_64",), (2, 28)), ["linux"]),
        (Computer("linux", ("aarch64",), (2, 41)), ["linux-arm"]),
        (mac("22.6.0", INTEL, has_rosetta=False), ["macos-intel"]),
        (mac("22.6.0", APPLE_SILICON, has_rosetta=True), ["macos-intel"]),
        (mac("23.0.0", APPLE_SILICON, has_rosetta=False), ["macos-arm"]),
        (mac("25.1.0", APPLE_SILICON, has_rosetta=True), ["macos-arm", "macos-intel"]),
    ],
)
def test_a_computer_gets_the_wheels_that_run_on_it(computer, names):
    assert [system.name for system in computer.systems()] == names


@pytest.mark.parametrize(
    ("computer", "words"),
    [
        (Computer("windows", ("x86_64",), (6, 1)), "Windows 10 or later"),
        (Computer("windows", ("x86",), (10, 0)), "64-bit"),
        (Computer("linux", ("x86_64",), (2, 27)), "glibc 2.28"),
        (Computer("linux", ("armv7l",), (2, 36)), "armv7l"),
        (Computer("other", ("FreeBSD amd64",), (0, 0)), "FreeBSD"),
        (mac("21.6.0", INTEL, has_rosetta=False), "macOS 13 or later"),
        (mac("22.6.0", APPLE_SILICON, has_rosetta=False), "macOS 14 or later"),
    ],
)
def test_a_computer_without_wheels_is_told_what_it_needs(computer, words):
    with pytest.raises(EngineError, match=words):
        computer.systems()


@pytest.mark.parametrize("minor", MINORS)
@pytest.mark.parametrize("system", SYSTEMS, ids=lambda system: system.name)
def test_each_requirement_has_a_pinned_wheel_for_its_target(system, minor):
    wheels = shipped_pins().best(Target(system.name, minor))
    pinned = sorted(wheel.pin for wheel in wheels)
    assert pinned == sorted(pinning.required(system, minor)), "Run `make pins`."
    family = {"windows": "win_", "macos": "macosx_", "linux": "manylinux"}[system.family]
    for wheel in wheels:
        assert wheel.platforms[0].startswith((family, "any"))
        assert any(tag in wheel.file for tag in (f"-cp3{minor}-", "-abi3-", "py3-none-"))
    numpy = next(wheel for wheel in wheels if wheel.package == "numpy")
    assert numpy.file.endswith(("arm64.whl", "aarch64.whl")) == (system.machine == "aarch64")

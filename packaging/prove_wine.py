"""On Debian, as root: set up Wine 10, run the tests with Windows' Python, and build, install and prove the installer.

python packaging/prove_wine.py        docs/installing.md has the rest
"""

import argparse
import os
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Callable
from pathlib import Path

from build import TOOLS
from installers import gnu_texts, windows
from start import ROOT
from wine import debian, windows_python
from wine.installation import prove_installer
from wine.machine import Machine

_STEPS = ("tests", "installer", "window")
_NEEDED = ("apt-get", "dpkg-deb", "unshare", "chroot", "git", "ld", "objdump", "micromamba")


def requirements() -> list[str]:
    """Of the program, its tests and its build."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    listed = [*project["dependencies"], *extras["cluster"], *extras["pandapower"], *extras["test"], *TOOLS]
    return [requirement for requirement in listed if not requirement.startswith("marigrid")]


def set_up(folder: Path, machine: Machine) -> None:
    def once(name: str, action: Callable[[], object], inputs: str = "") -> None:
        done = folder / f"{name}.done"
        if not done.exists() or done.read_text(encoding="utf-8") != inputs:
            print(f"Setting up: {name}", flush=True)
            action()
            done.write_text(inputs, encoding="utf-8")

    home = machine.python.parent
    once("wine", lambda: debian.unpack(machine.root, folder / "apt"), " ".join(debian.PACKAGES))
    once("python", lambda: windows_python.create(home, requirements()), " ".join(requirements()))
    once("drive", machine.boot)
    once("icu", lambda: windows_python.write_icu(machine.system32, home), " ".join(requirements()))
    once("colours", lambda: windows_python.write_colour_management(machine.system32, home), " ".join(requirements()))


def copy_checkout(folder: Path) -> Path:
    """What git sees of it, under the name by which it is imported."""
    checkout = folder / "marigrid"
    shutil.rmtree(checkout, ignore_errors=True)
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.run(listing, cwd=ROOT, capture_output=True, encoding="utf-8", check=True).stdout.split("\0"):
        if (ROOT / name).is_file():
            (checkout / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, checkout / name)
    return checkout


def tests_pass(machine: Machine, arguments: list[str]) -> bool:
    checkout = copy_checkout(machine.root / "tested")
    if (reference_data := ROOT.parent / "shared" / "data").is_dir():
        shutil.copytree(reference_data, checkout.parent / "shared" / "data", dirs_exist_ok=True)
    shutil.copy(checkout / "packaging" / "wine" / "coarse_clock.py", checkout.parent / "sitecustomize.py")
    variables = {"PYTHONPATH": machine.on_windows(checkout.parent)}
    pytest = ["-m", "pytest", "-q", "-n", str(os.cpu_count()), "--dist", "loadfile", *arguments]
    return machine.run(machine.python, *pytest, folder=checkout, variables=variables, check=False).returncode == 0


def build_and_prove(machine: Machine, quick: bool) -> None:
    work = machine.root / "built"
    checkout = copy_checkout(work)
    windows_python.install_marigrid(machine.python.parent, checkout)
    gnu_texts.fetch(work)
    # Windows' programs cannot wait for Linux's, and NSIS for Windows is a 32-bit program, so the wrapping is apart.
    variables = {"WINEPATH": machine.on_windows(windows_python.libraries(machine.python.parent))}
    machine.run(machine.python, "-m", "installers", work, folder=checkout / "packaging", variables=variables)
    version = runpy.run_path(str(checkout / "engine" / "core" / "version.py"))["__version__"]
    setup = work / f"marigrid-{version}-wine.exe"
    bundle, icon, out = map(machine.on_linux, (work / "frozen" / "marigrid", work / "marigrid.ico", setup))
    script = machine.on_linux(checkout / "packaging" / "installers" / "marigrid.nsi")
    # The usual, 32-bit, installer would need a 32-bit Wine.
    options = windows.nsis_options(bundle, icon, version, out, quick)
    machine.run_linux("makensis", *options, "-DTARGET=amd64-unicode", script)
    print(f"{setup}: {setup.stat().st_size / 1e6:.0f} MB", flush=True)
    prove_installer(machine, setup, checkout / "packaging" / "prove_bundle.py")


def show_window(machine: Machine) -> None:
    program = machine.root / "built" / "frozen" / "marigrid" / "marigrid-window.exe"
    if not program.exists() or "DISPLAY" not in os.environ:
        sys.exit("The window needs a display, and the step `installer` before it.")
    # The display's key must be where Wine can see it, and is not left there.
    key, copy = Path(os.environ.get("XAUTHORITY", Path.home() / ".Xauthority")), machine.root / "Xauthority"
    machine.use_display(True)
    try:
        if key.is_file():
            shutil.copy(key, copy)
        machine.run(program, variables={"DISPLAY": os.environ["DISPLAY"], "XAUTHORITY": machine.on_linux(copy)})
    finally:
        copy.unlink(missing_ok=True)
        machine.use_display(False)


def main() -> int:
    parser = argparse.ArgumentParser(description="Test, build and prove Marigrid for Windows, under Wine.")
    parser.add_argument("--only", choices=_STEPS, help="default: the tests, then the installer")
    parser.add_argument("--folder", type=Path, default=ROOT / "build" / "wine", help="where Wine and all else is kept")
    parser.add_argument("--quick", action="store_true", help="compress the installer lightly")
    parser.add_argument("--pytest", default="", metavar="ARGUMENTS", help="more for pytest, such as a file's name")
    options = parser.parse_args()
    if missing := [tool for tool in _NEEDED if not shutil.which(tool)]:
        sys.exit(f"This needs Debian, and these programs on the path: {', '.join(missing)}.")
    if os.geteuid() != 0:
        sys.exit("Run this as root: Wine is started by chroot.")
    steps, folder = [options.only] if options.only else ["tests", "installer"], options.folder.resolve()
    machine = Machine(folder / "root")
    try:
        set_up(folder, machine)
        passed = "tests" not in steps or tests_pass(machine, shlex.split(options.pytest))
        if "installer" in steps:
            build_and_prove(machine, options.quick)
        if "window" in steps:
            show_window(machine)
    except KeyboardInterrupt:
        machine.stop()
        raise
    except (subprocess.CalledProcessError, OSError) as failure:
        sys.exit(f"It stopped: {failure}")
    print("Done, under Wine." if passed else "Some tests failed.")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())

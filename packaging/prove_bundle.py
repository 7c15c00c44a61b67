"""Use an installed Marigrid as someone without Python would: every example, kind of study and kind of report.

python packaging/prove_bundle.py PROGRAM        or, on Linux, the archive: it is unpacked and made read-only
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

_NOBODY = 65534
_REPORTS = {"pdf": b"%PDF", "html": b"<!", "xlsx": b"PK", "docx": b"PK"}
_NEEDED = ("LICENSE", "docs/components.md", "docs/images/window.png", "licences/README.txt", "licences/Qt/LGPL-3.txt")
_HERE = Path(__file__).resolve().parent


class Installed:
    def __init__(self, program: Path, home: Path) -> None:
        self._program, self._home = program, home
        kept = {name: os.environ[name] for name in ("SYSTEMROOT", "WINDIR", "TEMP", "USERNAME") if name in os.environ}
        homes = dict.fromkeys(("HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA", "XDG_RUNTIME_DIR"), str(home))
        self._environment = kept | homes | {"PATH": str(home), "LANG": "C.UTF-8"}
        # Nothing is read-only for root.
        self._user = _NOBODY if sys.platform == "linux" and os.geteuid() == 0 else None
        if self._user:
            home.parent.chmod(0o755)
            os.chown(home, _NOBODY, _NOBODY)

    def __call__(self, *arguments: str, status: int = 0) -> str:
        began = time.monotonic()
        done = subprocess.run(
            [self._program, *arguments],
            cwd=self._home,
            env=self._environment,
            user=self._user,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        expect(done.returncode == status and "Traceback" not in done.stderr, f"{arguments}:\n{done.stderr}")
        print(f"ok  {time.monotonic() - began:5.1f} s  marigrid {' '.join(arguments)}", flush=True)
        return done.stdout


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        sys.exit(f"FAILED {otherwise}")


def unpacked_read_only(archive: Path, folder: Path) -> Path:
    subprocess.run(["tar", "-xf", archive, "-C", folder], check=True)
    subprocess.run(["chmod", "-R", "a-w", folder / "marigrid"], check=True)
    return folder / "marigrid" / "marigrid"


def prove(program: Path, home: Path) -> None:
    marigrid = Installed(program, home)
    around = program.parents[1] / "Resources" if sys.platform == "darwin" else program.parent / "_internal"
    package = around / "marigrid"
    prove_contents(package)
    marigrid("selftest")
    projects = {path.stem: path for path in sorted(package.glob("resources/examples/*.toml"))}
    expect(projects and [line.split()[0] for line in marigrid("examples").splitlines()] == [*projects], "examples")
    for name in projects:
        summary = json.loads(marigrid("run", name, "--json", "--out", f"{name}.mgrid"))["summary"]
        expect(abs(summary["balance_error_kwh"]) <= 1e-6 * max(summary["load_kwh"], 1), f"the balance of {name}")
    expect("CO₂" in marigrid("run", "training-ship.mgrid"), "redirected text is not UTF-8")
    for name, study in one_study_of_each_kind(projects):
        expect(json.loads(marigrid("study", name, study, "--json"))["table"], f"{study} of {name} has no rows")
    for suffix, start in _REPORTS.items():
        marigrid("report", "training-ship.mgrid", f"report.{suffix}")
        expect((home / f"report.{suffix}").read_bytes().startswith(start), f"report.{suffix}")
    for file in (package / "docs" / "village-load.csv", home / "report.xlsx"):
        expect(json.loads(marigrid("inspect", str(file), "--json"))["rows"], f"{file.name} has no rows")
    shutil.copy(_HERE / "every-library.toml", home)
    made = json.loads(marigrid("run", "every-library.toml", "--json"))["components"]
    expect(all(made[id_]["energy_kwh"] > 0 for id_ in ("buoy", "turbine", "plant")), "a device gave nothing")
    compiled = {path.read_bytes() for path in home.rglob("*.nbc")} - {
        path.read_bytes() for path in package.rglob("*.nbc")
    }
    expect(not compiled, f"{len(compiled)} kernels were compiled, and should have come with the bundle")
    marigrid("run", "absent.mgrid", status=2)


def prove_contents(package: Path) -> None:
    for needed in _NEEDED:
        expect((package / needed).is_file(), f"{needed} is not in the bundle")
    licensed = {_package_name(folder.name) for folder in (package / "licences").iterdir()}
    project = tomllib.loads((_HERE.parent / "pyproject.toml").read_text("utf-8"))["project"]
    for name in map(_package_name, project["dependencies"]):
        expect(name in licensed, f"{name}, or its licence, is not in the bundle")


def one_study_of_each_kind(projects: dict[str, Path]) -> list[tuple[str, str]]:
    """Their runners are imported by name, and some bring a library of their own."""
    first: dict[str, tuple[str, str]] = {}
    for name, path in projects.items():
        for study, settings in tomllib.loads(path.read_text("utf-8")).get("studies", {}).items():
            first.setdefault(settings["kind"], (name, study))
    return list(first.values())


def _package_name(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0].lower().replace("_", "-")


def main(given: Path) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary)
        (home := folder / "home").mkdir()
        is_archive = given.suffix == ".xz"
        prove(unpacked_read_only(given, folder) if is_archive else Path(shutil.which(given) or given).absolute(), home)
    print("All proved.")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))

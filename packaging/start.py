"""From a fresh checkout to the running application, or to its tests. Needs only Python 3.11 or later.

python packaging/start.py [ARGUMENTS]    as `marigrid ARGUMENTS`; with none, the window opens
python packaging/start.py test           run the tests
python packaging/start.py setup          only install and compile, with the linters too
"""

import hashlib
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")

# Qt's wheels bring none of these on Linux.
QT_LIBRARIES = (
    "libegl1 libgl1 libdbus-1-3 libfontconfig1 libglib2.0-0 libxkbcommon0 libxkbcommon-x11-0 libxcb-cursor0"
    " libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-render-util0 libxcb-shape0 libxcb-xinerama0 libgomp1"
    " fonts-dejavu-core"
)
FOR_TESTS = "fonts-noto-cjk libreoffice-calc poppler-utils"


def install_debian_packages(names: list[str]) -> None:
    if not shutil.which("apt-get"):
        return
    # A package may be installed under another name that provides it, such as libglib2.0-0t64.
    listing = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ${Package} ${Provides}\n"]
    lines = subprocess.run(listing, capture_output=True, text=True, check=True).stdout.splitlines()
    installed = {name.rstrip(",") for line in lines if line.startswith("installed ") for name in line.split()}
    missing = [name for name in names if name not in installed]
    if missing:
        print("Installing system packages:", *missing, file=sys.stderr)
        as_root = [] if os.geteuid() == 0 else ["sudo"]
        apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        subprocess.run([*apt, "update"], stdout=sys.stderr, check=True)
        subprocess.run([*apt, "install", "--yes", "--no-install-recommends", *missing], stdout=sys.stderr, check=True)


def install_marigrid(extra: str) -> None:
    """Once for each extra, and again whenever the dependencies change."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()[:12]
    done = ENVIRONMENT / f"installed-{extra}-{digest}"
    if done.exists():
        return
    print(f"Installing Marigrid into {ENVIRONMENT}. This takes a few minutes, once.", file=sys.stderr)
    if not PYTHON.exists():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    wanted = f".[{extra}]" if extra else "."
    subprocess.run(
        [PYTHON, "-m", "pip", "install", "--quiet", "--editable", wanted], cwd=ROOT, stdout=sys.stderr, check=True
    )
    done.touch()


def compile_kernels() -> None:
    """Once, and again whenever their sources or the dependencies change."""
    sources = [
        ROOT / "pyproject.toml",
        ROOT / "engine/core/compiled.py",
        *sorted(ROOT.glob("engine/**/kernel/**/*.py")),
    ]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:12]
    done = ENVIRONMENT / f"compiled-{digest}"
    if done.exists():
        return
    print("Compiling Marigrid's engine for this processor. This takes a minute or two, once.", file=sys.stderr)
    # If it fails, each kernel is still compiled when it is first needed.
    if subprocess.call([PYTHON, "-P", ROOT / "packaging" / "precompile.py"], stdout=sys.stderr) == 0:
        done.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what an older Python meets first)
        sys.exit("Marigrid needs Python 3.11 or later.")
    extra = {"test": "test", "setup": "dev"}.get(arguments[0], "") if arguments else ""
    packages = QT_LIBRARIES.split() + (FOR_TESTS.split() if extra else [])
    try:
        install_debian_packages(packages + ([] if find_spec("ensurepip") else ["python3-venv"]))
        install_marigrid(extra)
        compile_kernels()
    except (subprocess.CalledProcessError, OSError) as failure:
        sys.exit(f"The set-up stopped: {failure}")
    if extra == "test":
        return subprocess.call(
            [PYTHON, "-m", "pytest", "-q", "-n", "auto", "--dist", "loadfile", *arguments[1:]], cwd=ROOT
        )
    return 0 if extra else subprocess.call([PYTHON, "-P", "-m", "marigrid", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

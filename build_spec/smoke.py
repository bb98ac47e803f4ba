"""Run the whole job with a built Climort, away from the checkout and with no Python on the PATH."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

import netCDF4
import pandas as pd

from climort_engine.data.example import example_readings

ROOT = Path(__file__).resolve().parent.parent
_PROGRAMS = {"win32": "climort/climort-batch.exe", "darwin": "Climort.app/Contents/MacOS/climort"}
_KEPT_VARIABLES = ("DISPLAY", "XAUTHORITY", "SYSTEMROOT", "SYSTEMDRIVE", "WINDIR", "PROGRAMDATA")
_REPORTS = {"pdf": b"%PDF", "html": b"<!DOCTYPE", "docx": b"PK", "xlsx": b"PK"}


def copy_executable(folder: Path) -> Path:
    program = Path(_PROGRAMS.get(sys.platform, "climort/climort"))
    if not (ROOT / "dist" / program).exists():
        sys.exit("There is no executable yet. Run `python build_spec/dev.py package` first.")
    shutil.copytree(ROOT / "dist" / program.parts[0], folder / program.parts[0], symlinks=True)
    return folder / program


def install(folder: Path, how: str) -> Path:
    venv.create(folder / "venv", with_pip=True)
    tools = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    pip, source = [str(tools / "python"), "-m", "pip", "--quiet"], f"git+{ROOT.as_uri()}"
    if how == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", str(folder), str(ROOT)], check=True)
        source = str(next(folder.glob("*.whl")))
    subprocess.run([*pip, "install", "--constraint", str(ROOT / "build_spec" / "constraints.txt"), source], check=True)
    return tools / "climort"


def write_inputs(folder: Path) -> None:
    """Two years of one invented region: deaths in a workbook, and kelvin in a NetCDF file."""
    deaths, population, climate = (each.table.query("region == 'Highmoor'") for each in example_readings())
    deaths[deaths["week_ending"] < "2014"].to_excel(folder / "décès.xlsx", index=False)
    population.to_csv(folder / "population.csv", index=False)
    with netCDF4.Dataset(folder / "climate.nc", "w") as file:
        file.createDimension("time", len(climate))
        days, utci = (file.createVariable(name, "f8", ("time",)) for name in ("time", "utci"))
        days.units, utci.units = f"days since {climate['date'].min():%Y-%m-%d}", "K"
        days[:], utci[:] = range(len(climate)), climate["mean"].to_numpy() + 273.15
    (folder / "climate.nc").rename(folder / "κλίμα.nc")


def bare_environment(folder: Path) -> dict[str, str]:
    environment = {name: os.environ[name] for name in _KEPT_VARIABLES if name in os.environ}
    environment |= dict.fromkeys(("HOME", "USERPROFILE", "LOCALAPPDATA", "TEMP", "TMP", "PATH"), str(folder))
    if sys.platform == "linux" and "DISPLAY" not in environment:
        environment["QT_QPA_PLATFORM"] = "offscreen"
    return environment | {"LANG": "C.UTF-8"}


def check(program: Path, folder: Path) -> None:
    environment = bare_environment(folder)

    def climort(what: str, arguments: str) -> None:
        start = time.perf_counter()
        done = subprocess.run([str(program), *arguments.split()], cwd=folder, env=environment, capture_output=True)
        if done.returncode or b"Traceback" in done.stderr:
            sys.exit(f"{what} failed:\n{done.stderr.decode(errors='replace')}")
        print(f"{what}: {time.perf_counter() - start:.1f} s", flush=True)

    start = time.perf_counter()
    with subprocess.Popen([str(program), "--self-test"], cwd=folder, env=environment, stdout=subprocess.PIPE) as window:
        assert window.stdout
        window.stdout.readline()
        print(f"The window appears after {time.perf_counter() - start:.2f} s", flush=True)
        outcome = window.stdout.read().decode(errors="replace")
    if window.returncode or "passed" not in outcome:
        sys.exit(f"The window failed:\n{outcome}")
    write_inputs(folder)
    files = "run --deaths décès.xlsx --population population.csv --climate κλίμα.nc"
    climort("Fit with pmdarima", f"{files} --set sarima_search=pmdarima --set last_week=2013-W20 --out slow")
    climort(
        "Fit, validate, project, save and report",
        f"{files} --validate all --set initial_weeks=70 --set folds=3 --warming none=0@2020 --warming warm=2@2020 "
        f"--set paths=500 --save p.climort --report {','.join(_REPORTS)} --out first",
    )
    climort("Run the project again", "run --project p.climort --recompute --out again")
    for suffix, opening in _REPORTS.items():
        if not (folder / "first" / f"report.{suffix}").read_bytes().startswith(opening):
            sys.exit(f"report.{suffix} is not what its name says.")
    for name in ("validation", "projection_annual", "attributable"):
        first, again = (pd.read_csv(folder / run / f"{name}.csv") for run in ("first", "again"))
        if first.empty or not first.equals(again):
            sys.exit(f"{name}.csv is empty, or differs when the project is run again.")


def main(kind: str = "executable") -> None:
    if kind not in ("executable", "wheel", "git"):
        sys.exit("Name what to test: executable, wheel or git.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder, work = Path(name), Path(name, "work")
        work.mkdir()
        check(copy_executable(folder) if kind == "executable" else install(folder, kind), work)
    print(f"The {kind} passed.")


if __name__ == "__main__":
    main(*sys.argv[1:])

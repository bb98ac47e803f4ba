"""Run the whole job with a built Climort, away from the checkout and with no Python on the PATH."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import venv
from functools import partial
from pathlib import Path

import netCDF4
import pandas as pd

from climort_engine.data.example import example_readings
from tests.services import Services

ROOT = Path(__file__).resolve().parent.parent
_PROGRAMS = {"win32": "climort/climort-batch.exe", "darwin": "Climort.app/Contents/MacOS/climort"}
_KEPT_VARIABLES = ("DISPLAY", "XAUTHORITY", "SYSTEMROOT", "SYSTEMDRIVE", "WINDIR", "PROGRAMDATA")
_SERVICES = ("CLIMORT_EUROSTAT_URL", "CLIMORT_POWER_URL")
_LONGEST = 900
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
    # Isolated, or pip would take a checkout on PYTHONPATH for an installed Climort.
    pip, source = [str(tools / "python"), "-I", "-m", "pip", "--quiet"], f"git+{ROOT.as_uri()}"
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
    # In memory, because on Windows the NetCDF library cannot open a path with Greek letters.
    file = netCDF4.Dataset("climate.nc", "w", memory=1024)
    file.createDimension("time", len(climate))
    days, utci = (file.createVariable(name, "f8", ("time",)) for name in ("time", "utci"))
    days.units, utci.units = f"days since {climate['date'].min():%Y-%m-%d}", "K"
    days[:], utci[:] = range(len(climate)), climate["mean"].to_numpy() + 273.15
    (folder / "κλίμα.nc").write_bytes(file.close())


def bare_environment(folder: Path) -> dict[str, str]:
    environment = {name: os.environ[name] for name in _KEPT_VARIABLES if name in os.environ}
    environment |= dict.fromkeys(
        ("HOME", "CLIMORT_HOME", "USERPROFILE", "LOCALAPPDATA", "TEMP", "TMP", "PATH"), str(folder)
    )
    if sys.platform == "linux" and "DISPLAY" not in environment:
        environment["QT_QPA_PLATFORM"] = "offscreen"
    return environment | {"LANG": "C.UTF-8"}


def run(program: Path, folder: Path, environment: dict[str, str], what: str, arguments: str) -> None:
    start, command = time.perf_counter(), [str(program), *shlex.split(arguments)]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=_LONGEST)
    if done.returncode or b"Traceback" in done.stderr:
        sys.exit(f"{what} failed:\n{done.stderr.decode(errors='replace')}")
    print(f"{what}: {time.perf_counter() - start:.1f} s", flush=True)


def check_window(program: Path, folder: Path, environment: dict[str, str]) -> None:
    windowed = program.with_name("Climort.exe") if program.name == "climort-batch.exe" else program
    start, command = time.perf_counter(), [str(windowed), "--self-test"]
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE) as window:
        assert window.stdout
        # A dialog that nobody answers would otherwise wait for ever.
        watch = threading.Timer(_LONGEST, window.kill)
        watch.daemon = True
        watch.start()
        window.stdout.readline()
        print(f"The window of {windowed.name} appears after {time.perf_counter() - start:.2f} s", flush=True)
        outcome = window.stdout.read().decode(errors="replace")
    watch.cancel()
    if window.returncode or "passed" not in outcome:
        sys.exit(f"The window failed:\n{outcome}")
    if sys.platform == "win32" and windowed != program:
        alone = subprocess.DETACHED_PROCESS
        if subprocess.call(command, cwd=folder, env=environment, creationflags=alone, timeout=_LONGEST):
            sys.exit("The window failed when it had no console, as after a double click.")


def check_own_files(program: Path, folder: Path, environment: dict[str, str]) -> None:
    climort = partial(run, program, folder, environment)
    write_inputs(folder)
    files = "run --deaths décès.xlsx --population population.csv --climate *.nc"
    climort("Fit with pmdarima", f"{files} --set sarima_search=pmdarima --set last_week=2013-W20 --out slow")
    climort(
        "Fit, validate, project, save and report",
        f"{files} --validate all --set initial_weeks=70 --set folds=3 --warming none=0@2020 --warming warm=2@2020 "
        f"--set paths=500 --save 'η μελέτη.climort' --report {','.join(_REPORTS)} --out first",
    )
    climort("Run the project again", "run --project 'η μελέτη.climort' --recompute --out again")
    for suffix, opening in _REPORTS.items():
        if not (folder / "first" / f"report.{suffix}").read_bytes().startswith(opening):
            sys.exit(f"report.{suffix} is not what its name says.")
    for name in ("validation", "projection_annual", "attributable"):
        first, again = (pd.read_csv(folder / out / f"{name}.csv") for out in ("first", "again"))
        if first.empty or not first.equals(again):
            sys.exit(f"{name}.csv is empty, or differs when the project is run again.")


def check_named_place(program: Path, folder: Path, environment: dict[str, str]) -> None:
    """This needs the network's libraries and the tables of places and warming. The services are local stand-ins."""
    services = Services("example", {"ITI43": ("Port Selene", 41.9, 12.5)})
    mirrors = dict.fromkeys(_SERVICES, services.address) | {"no_proxy": "127.0.0.1"}
    try:
        run(program, folder, environment | mirrors, "Download a place", "download Rome --out rome")
    finally:
        services.stop()
    files = " ".join(f"--{kind} rome/{kind}.csv" for kind in ("deaths", "population", "climate"))
    job = f"run {files} --recommended --ssp ssp126,ssp585 --set paths=200 --report pdf --out ssp"
    run(program, folder, environment, "Project under two SSPs", job)
    annual = pd.read_csv(folder / "ssp" / "projection_annual.csv")
    if not {"ssp126", "ssp585"} <= set(annual["scenario"]) or annual["year"].max() < 2099:
        sys.exit("projection_annual.csv does not follow both SSPs to the end of the century.")


def check(program: Path, folder: Path) -> None:
    for part in (check_window, check_own_files, check_named_place):
        part(program, folder, bare_environment(folder))


def main(kind: str = "executable") -> None:
    is_installed = kind not in ("executable", "wheel", "git")
    if is_installed and not Path(kind).is_file():
        sys.exit("Name what to test: executable, wheel, git, or the path of an installed batch command.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder, work = Path(name), Path(name, "Οι μελέτες μου")
        work.mkdir()
        program = Path(kind).resolve() if is_installed else None
        check(program or (copy_executable(folder) if kind == "executable" else install(folder, kind)), work)
    print(f"The {'installed program' if is_installed else kind} passed.")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""The flags of the batch command. Nothing heavy is imported here, so that --help is quick."""

import argparse
from pathlib import Path

from climort_engine import __version__
from climort_engine.batch.file_flags import add_file_flags
from climort_engine.common.settings import DECLARED, Settings


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip()):
        raise argparse.ArgumentTypeError(f"“{text}” needs a name, an equals sign and a value")
    return name.strip(), value


def _settings_help() -> str:
    defaults = {name: "" if value == () else value for name, value in vars(Settings()).items()}
    lines = [f"  {name}={defaults[name]}\n      {each.help} Use {each.allowed}." for name, each in DECLARED.items()]
    return "settings and their defaults:\n" + "\n".join(lines).replace("%", "%%")


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="climort",
        description="Without a subcommand, Climort opens its window, with the project FILE.climort if one is named.",
    )
    top.add_argument("--version", action="version", version=f"Climort {__version__}")
    top.add_argument(
        "--self-test", action="store_true", help="go through the example in the window, to check this copy"
    )
    commands = top.add_subparsers(dest="command", required=True)

    read = commands.add_parser("read", help="print a file as Climort understands it", allow_abbrev=False)
    read.add_argument("kind", choices=["deaths", "population", "climate"])
    read.add_argument("files", nargs="+", type=Path, metavar="FILE")
    read.add_argument("--account", action="store_true", help="say what became of each column, row and figure")
    add_file_flags(read, several_files=False)

    run = commands.add_parser(
        "run",
        help="fit, validate and project, and write the results as CSV files",
        epilog=_settings_help(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    for kind in ("deaths", "population", "climate"):
        run.add_argument(
            f"--{kind}", nargs="+", action="extend", type=Path, default=[], metavar="F", help=f"{kind} files"
        )
    run.add_argument("--example", action="store_true", help="use the built-in synthetic example instead of files")
    run.add_argument("--project", type=Path, metavar="F", help="use a saved project, and its results, instead of files")
    run.add_argument("--recompute", action="store_true", help="compute a saved project's results again")
    run.add_argument(
        "--recommended", action="store_true", help="start from the settings that suit the data, as the window does"
    )
    run.add_argument(
        "--run", metavar="NAME", help="the run to add or change; a new one starts from the project's current run"
    )
    run.add_argument(
        "--cross-check", action="store_true", help="add runs of the paper's, the pooled and the two-stage model"
    )
    run.add_argument("--answer-only", action="store_true", help="stop at the answer, and simulate no fans")
    run.add_argument("--model", metavar="ID", help=DECLARED["model"].allowed)
    run.add_argument(
        "--set", action="append", type=_pair, default=[], metavar="KEY=VALUE", help="a setting; repeatable"
    )
    run.add_argument("--validate", metavar="ID,ID", help="back-test these models, or all of them with “all”")
    run.add_argument("--compare-waves", action="store_true", help="back-test five definitions of a wave")
    run.add_argument(
        "--scenario",
        action="append",
        dest="scenarios",
        type=lambda text: ("file", *_pair(text)),
        default=[],
        metavar="NAME=F",
        help="project under this climate file; repeat a name to add files to it; the first is the base of differences",
    )
    run.add_argument(
        "--warming",
        action="append",
        dest="scenarios",
        type=lambda text: ("warming", *_pair(text)),
        metavar="NAME=2.0@2050",
        help="project under the observed weather, warmed by so many degrees by that year; repeatable",
    )
    run.add_argument(
        "--ssp",
        action="extend",
        dest="scenarios",
        type=lambda text: [("ssp", name.strip(), "") for name in text.split(",") if name.strip()],
        metavar="ssp126,ssp245",
        help="project under the IPCC's scenarios to 2100; also ssp119, ssp370 and ssp585",
    )
    download = commands.add_parser(
        "download", help="fetch a place's deaths, population and weather", allow_abbrev=False
    )
    download.add_argument("places", nargs="+", metavar="PLACE", help="a NUTS or country code, or a name")
    download.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the files")
    download.add_argument("--weather-only", action="store_true", help="fetch no deaths or population")
    download.add_argument("--projected-population", action="store_true", help="add Eurostat's projection to 2100")
    for command in (run, download):
        command.add_argument(
            "--where",
            action="append",
            type=_pair,
            default=[],
            metavar="REGION=LAT,LON",
            help="where a region is, when its code or name does not tell; repeatable",
        )
    for flag, text in (("--life-table", "your own table: age,qx"), ("--portfolio", "policies: age,amount,kind")):
        run.add_argument(flag, nargs="+", action="extend", type=Path, default=[], metavar="F", help=text)
    run.add_argument("--report", default="", metavar="pdf,html,docx,xlsx", help="write report.pdf and so on")
    run.add_argument("--save", type=Path, metavar="F", help="write the project file")
    run.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the results")
    add_file_flags(run, several_files=True)
    return top

"""Sign Windows programs. Inno Setup runs this as a script, so that no secret is among its own arguments."""

import os
import shutil
import subprocess
import sys
from pathlib import Path


def can_sign() -> bool:
    return bool(os.environ.get("WINDOWS_SIGN_COMMAND") or os.environ.get("WINDOWS_CERTIFICATE_FILE"))


def sign(file: Path) -> None:
    if command := os.environ.get("WINDOWS_SIGN_COMMAND"):
        if "{file}" not in command:
            sys.exit("WINDOWS_SIGN_COMMAND needs {file} where the file to sign belongs.")
        failed = subprocess.call(command.replace("{file}", f'"{file}"'), shell=True)
    else:
        kits = Path(os.environ["PROGRAMFILES(X86)"], "Windows Kits", "10", "bin")
        tool = shutil.which("signtool") or max(kits.glob("*/x64/signtool.exe"))
        key = ("/f", os.environ["WINDOWS_CERTIFICATE_FILE"], "/p", os.environ["WINDOWS_CERTIFICATE_PASSWORD"])
        stamp = ("/tr", "http://timestamp.digicert.com", "/td", "SHA256")
        failed = subprocess.call([str(tool), "sign", *key, "/fd", "SHA256", *stamp, str(file)])
    if failed:
        sys.exit(f"{file.name} could not be signed.")


if __name__ == "__main__":
    sign(Path(sys.argv[1]))

"""Printing a page to PDF with the Chromium, Chrome or Edge that the machine has. Windows always has Edge."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from enficc.base.errors import InputError

BROWSER_VARIABLE = "ENFICC_BROWSER"
# The first to print a page's margin boxes, which hold the running header and the page numbers.
OLDEST_VERSION = 131

_TIME_LIMIT_S = 300
_COMMANDS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "microsoft-edge",
    "msedge",
    "chrome",
)
_WINDOWS_FOLDERS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
_WINDOWS_PATHS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
_MAC_NAMES = ("Google Chrome", "Microsoft Edge", "Chromium")
OFFLINE_FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-extensions",
    "--host-resolver-rules=MAP * ~NOTFOUND",
)


def find_browser() -> str:
    if named := os.environ.get(BROWSER_VARIABLE):
        if found := shutil.which(named):
            return found
        raise InputError("no_browser.named", variable=BROWSER_VARIABLE, file=named)
    folders = filter(None, map(os.environ.get, _WINDOWS_FOLDERS))
    places = [str(Path(folder, path)) for folder in folders for path in _WINDOWS_PATHS]
    places += [f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _MAC_NAMES]
    if found := next(filter(None, map(shutil.which, (*_COMMANDS, *places))), None):
        return found
    raise InputError("no_browser", variable=BROWSER_VARIABLE)


def printed(page: str, browser: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="enficc-", dir=_scratch_for(browser), ignore_cleanup_errors=True) as folder:
        source, target = Path(folder, "page.html"), Path(folder, "page.pdf")
        source.write_text(page, encoding="utf-8")
        flags = ["--headless", *OFFLINE_FLAGS, f"--user-data-dir={Path(folder, 'profile')}"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("--no-sandbox")  # As root it does not start otherwise.
        flags += ["--no-pdf-header-footer", "--generate-pdf-document-outline", f"--print-to-pdf={target}"]
        try:
            subprocess.run([browser, *flags, source.as_uri()], capture_output=True, timeout=_TIME_LIMIT_S, check=False)
            data = target.read_bytes()
        except (OSError, subprocess.TimeoutExpired):
            data = b""
    if not data.rstrip().endswith(b"%%EOF"):
        raise InputError("browser_failed", file=browser, variable=BROWSER_VARIABLE)
    if (stated := re.search(rb"\(Skia/PDF m(\d+)\)", data)) and int(stated[1]) < OLDEST_VERSION:
        raise InputError("browser_failed.old", file=browser, value=int(stated[1]), threshold=OLDEST_VERSION)
    return data


def _scratch_for(browser: str) -> Path | None:
    """Ubuntu's Chromium is a snap, which sees the user's home but not the system's temporary folder."""
    is_snap = "chromium" in Path(browser).name and Path("/snap/bin/chromium").exists()
    return Path.home() if is_snap else None

"""Headless Chromium, kept off the network."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from selenium.webdriver import ChromeOptions, ChromeService
from selenium.webdriver.chrome.webdriver import WebDriver

FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"


@contextlib.contextmanager
def chromium(screenshot: str) -> Iterator[WebDriver]:
    """If SCREENSHOTS names a folder, the last state of the page is saved there under this name."""
    options = ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    as_root = ["no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    for flag in [*FLAGS.split(), *as_root, "window-size=1200,1500", "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]:
        options.add_argument(f"--{flag}")
    with WebDriver(options=options, service=ChromeService(shutil.which("chromedriver"))) as driver:
        driver.implicitly_wait(30)
        yield driver
        if folder := os.environ.get("SCREENSHOTS"):
            driver.save_screenshot(Path(folder) / screenshot)

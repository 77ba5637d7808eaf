import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from tests.producer.reports.pages import Page

FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"


@pytest.fixture
def report(client, tmp_path):
    """Runs some jobs, and gives the page of their report."""

    def page(*jobs, title="jobs", keep="all", instance=None):
        batch = client.submit_jobs(jobs, title=title, keep=keep)
        batch.wait()
        batch.report(tmp_path / "report.html", instance=instance)
        return Page(tmp_path / "report.html")

    return page


@pytest.fixture(scope="module")
def browser():
    binary = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    driver = shutil.which("chromedriver")
    if not (binary and driver):
        pytest.skip("needs Chromium and chromedriver on the PATH (Debian: chromium and chromium-driver)")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in [*FLAGS.split(), "disable-sync", "disable-dev-shm-usage", "window-size=1240,1400"]:
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium does not start as root without it
    with webdriver.Chrome(options, Service(driver)) as session:
        yield session

import shutil
import subprocess
from urllib.parse import quote

import pytest

import spanloom
from spanloom import SpanloomError
from tests.stack import Cli, Server, free_port, start_worker
from tests.unruly import job

PASSWORD = "p@ss/w:rd #1"
pytestmark = pytest.mark.filterwarnings("ignore:no worker")


def assert_works(url, closing):
    worker = closing(start_worker(url, slots=1))
    with spanloom.Client(url) as client:
        assert client.submit_jobs([job()]).wait(120).answered == 1
    assert "w:rd" not in worker.output
    assert quote(PASSWORD, safe="") not in worker.output


@pytest.mark.parametrize("form", ["redis://:{password}@127.0.0.1:{port}/2", "redis+socket://:{password}@{socket}"])
def test_a_server_with_a_password_works(closing, form):
    port = free_port()
    server = closing(Server("--port", port, "--requirepass", PASSWORD))
    assert_works(form.format(password=quote(PASSWORD, safe=""), port=port, socket=server.folder / "socket"), closing)


@pytest.mark.skipif(not (shutil.which("redis-server") and shutil.which("openssl")), reason="TLS needs redis-server")
def test_tls_works_and_checks_the_certificate(closing, tmp_path, monkeypatch):
    key, certificate, port = tmp_path / "key.pem", tmp_path / "certificate.pem", free_port()
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    monkeypatch.setenv("SPANLOOM_TEST_SERVER", shutil.which("redis-server"))
    tls = "--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"
    closing(Server(*tls, "--requirepass", PASSWORD))
    url = f"rediss://:{quote(PASSWORD, safe='')}@127.0.0.1:{port}"
    assert_works(f"{url}?ssl_ca_certs={certificate}", closing)
    with pytest.raises(SpanloomError, match="certificate"):
        spanloom.Client(url)


def test_an_unreachable_server_a_wrong_password_and_a_bad_url_are_errors_that_hide_the_password(closing, tmp_path):
    server = closing(Server("--requirepass", "right"))
    for url, cause in [
        (f"redis+socket://:hunter2@{tmp_path}/nothing", "cannot reach"),
        (f"redis+socket://:hunter2@{server.folder}/socket", "refused the login"),
        ("redis://:hunter2/x@127.0.0.1", "URL must be"),
        ("amqp://:hunter2@127.0.0.1", "URL must be"),
    ]:
        message = Cli(tmp_path, SPANLOOM_REDIS_URL=url)("batches", status=2).stderr
        assert cause in message
        assert "hunter2" not in message

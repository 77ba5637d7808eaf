"""Real servers, workers and commands for tests and benchmarks. SPANLOOM_TEST_SERVER names another server binary."""

import base64
import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from spanloom.embedded.program import server_program

ROOT = Path(__file__).parent.parent
SPANLOOM = [sys.executable, "-P", "-m", "spanloom"]


def until(condition, seconds=120):
    """Wait for a condition's first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def fetch(port, path, login="ops:letmein"):
    headers = {"Authorization": "Basic " + base64.b64encode(login.encode()).decode()}
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(urllib.request.Request(f"http://127.0.0.1:{port}{path}", headers=headers)) as reply:
        return reply.read().decode()


def answers_http(port, path):
    try:
        return fetch(port, path)
    except OSError:
        return ""


def environment(**settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("SPANLOOM_")}
    return inherited | {name: str(value) for name, value in settings.items()}


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return bool(state) and not state.startswith("Z")


def descendants(pid):
    table = subprocess.run(["ps", "-A", "-o", "pid=,ppid=,stat="], capture_output=True, text=True).stdout
    rows = [row.split() for row in table.splitlines()]
    found = [pid]
    for parent in found:
        found += [int(child) for child, of, state in rows if int(of) == parent and not state.startswith("Z")]
    return found[1:]


class Server:
    """A durable server on a private socket."""

    def __init__(self, *settings):
        self.folder = Path(tempfile.mkdtemp(prefix="spanloom-test-", dir="/tmp"))
        self.url = f"redis+socket://{self.folder}/socket"
        self.redis = redis.Redis(unix_socket_path=f"{self.folder}/socket", protocol=2, retry=Retry(NoBackoff(), 0))
        binary = os.environ.get("SPANLOOM_TEST_SERVER") or server_program()
        self.command = [
            binary,
            "--port",
            "0",
            "--unixsocket",
            self.folder / "socket",
            "--dir",
            self.folder,
            "--save",
            "",
        ]
        self.command += ["--appendonly", "yes", "--appendfsync", "always", "--bind", "127.0.0.1", *settings]
        self.start()

    def start(self):
        self.process = subprocess.Popen(list(map(str, self.command)), stdout=subprocess.DEVNULL)
        until(self._answers)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def close(self):
        self.kill()
        self.redis.close()
        shutil.rmtree(self.folder)

    def busy_pids(self):
        """The pool processes that hold a pack."""
        return [int(pid) for key in self.redis.keys("spanloom:held:*") for pid in self.redis.hvals(key)]

    def _answers(self):
        assert self.process.poll() is None, "the server did not start"
        try:
            return self.redis.ping()
        except redis.AuthenticationError:
            return True
        except redis.ConnectionError:
            return False


class Process:
    """A command that keeps running, with its output in a file."""

    def __init__(self, command, env, cwd=ROOT):
        self._output = tempfile.NamedTemporaryFile("ab")  # noqa: SIM115
        self.process = subprocess.Popen(
            list(map(str, command)),
            env=env,
            cwd=cwd,
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._output,
            start_new_session=True,
        )
        self.pid = self.process.pid

    @property
    def output(self):
        return Path(self._output.name).read_text()

    def kill(self):
        """Kill it and its pool at once, as when the machine is taken away."""
        if self.process.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.pid, signal.SIGKILL)
        self.process.wait()

    def close(self):
        self.kill()
        self._output.close()


def start_worker(url, slots=2):
    """`spanloom worker`, with the methods of tests/unruly.py."""
    command = [sys.executable, "-m", "tests.unruly", "worker", "--workers", slots]
    return Process(command, environment(SPANLOOM_REDIS_URL=url))


class Cli:
    """Runs the `spanloom` command in a folder, with the given environment variables."""

    def __init__(self, folder, **settings):
        self.folder, self.env = folder, environment(**settings)

    def __call__(self, *arguments, status=0):
        done = subprocess.run(
            [*SPANLOOM, *map(str, arguments)],
            cwd=self.folder,
            env=self.env,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return done

    def json(self, *arguments, status=0):
        return [json.loads(line) for line in self(*arguments, "--json", status=status).stdout.splitlines()]

    def start(self, *arguments):
        return Process([*SPANLOOM, *arguments], self.env, self.folder)

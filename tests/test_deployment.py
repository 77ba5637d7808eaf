"""The deployment files match their schemas, and the commands that they name work as plain processes."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import kubernetes_validate
import pytest
import yaml
from cloudcoil.models.keda.v1alpha1 import ScaledObject

from spanloom.embedded.program import bundled_program
from tests.stack import ROOT, SPANLOOM, Cli, Process, answers_http, environment, free_port, until

DEPLOY = ROOT / "deploy"
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
MANIFESTS = [
    manifest
    for name in yaml.safe_load((DEPLOY / "kubernetes" / "kustomization.yaml").read_text())["resources"]
    for manifest in yaml.safe_load_all((DEPLOY / "kubernetes" / name).read_text())
]
UNIT = (DEPLOY / "spanloom-worker.service").read_text()
SECRETS = {"SPANLOOM_PASSWORD": "s3cret", "REDISCLI_AUTH": "s3cret", "SPANLOOM_FLOWER_LOGIN": "ops:letmein"}


def needs(tool):
    return pytest.mark.skipif(not shutil.which(tool), reason=f"{tool} is not installed")


def test_the_compose_file_matches_its_schema_and_opens_only_flower_on_loopback():
    schema = "--builtin-schema", "vendor.compose-spec"
    subprocess.run([sys.executable, "-m", "check_jsonschema", *schema, ROOT / "docker-compose.yml"], check=True)
    assert [port for service in COMPOSE.values() for port in service.get("ports", [])] == ["127.0.0.1:5555:5555"]


@pytest.mark.parametrize("manifest", [manifest for manifest in MANIFESTS if manifest["kind"] != "ScaledObject"])
def test_a_kubernetes_manifest_matches_its_schema(manifest):
    assert kubernetes_validate.validate(manifest, "1.33", strict=True)


def test_the_autoscaler_matches_kedas_schema():
    """The model is generated from that schema. It drops a field that it does not know, hence the comparison."""
    (manifest,) = [manifest for manifest in MANIFESTS if manifest["kind"] == "ScaledObject"]
    assert ScaledObject.model_validate(manifest, strict=True).model_dump(by_alias=True, exclude_unset=True) == manifest


@needs("systemd-analyze")
def test_systemd_accepts_the_unit(tmp_path):
    unit = tmp_path / "spanloom-worker.service"
    unit.write_text(UNIT.replace("/opt/spanloom/bin", str(Path(sys.executable).parent)))
    verified = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (verified.returncode, unit.name in verified.stderr) == (0, False), verified.stderr


@needs("promtool")
def test_prometheus_accepts_the_scrape_example():
    assert subprocess.run(["promtool", "check", "config", DEPLOY / "prometheus.yml"]).returncode == 0


def test_the_images_build_step_fills_the_kernel_cache(tmp_path):
    (command,) = re.findall(r"^RUN python (.*)", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)
    cli = Cli(tmp_path, NUMBA_CACHE_DIR=tmp_path, NUMBA_CPU_NAME="generic")
    subprocess.run([sys.executable, *command.split(), "trees.min-height"], env=cli.env, check=True)
    assert list(tmp_path.rglob("*.nbc"))
    assert "Compiling" not in cli("solve", "trees.min-height", "random:50").stderr


def composed():
    return {name: (service["command"], service["environment"]) for name, service in COMPOSE.items()}


def on_kubernetes():
    pods = [manifest["spec"]["template"]["spec"] for manifest in MANIFESTS if "template" in manifest["spec"]]
    return {
        container["name"]: (
            container["args"],
            {entry["name"]: entry.get("value") or SECRETS[entry["name"]] for entry in container["env"]},
        )
        for pod in pods
        for container in pod["containers"]
    }


def under_systemd():
    (command,) = re.findall(r"^ExecStart=(.*)", UNIT, re.MULTILINE)
    return composed() | {"worker": (shlex.split(command)[1:], COMPOSE["worker"]["environment"])}


@pytest.mark.parametrize("deployment", [composed, on_kubernetes, under_systemd])
def test_the_named_commands_run_a_batch_and_stop_on_sigterm(deployment, closing, tmp_path):
    """Only the addresses are changed, to free ports on loopback."""
    port, page = free_port(), free_port()

    def local(text):
        text = re.sub(r"\$[{(](\w+)(?::-(\w+)|:\?[^}]*)?[})]", lambda use: SECRETS.get(use[1], use[2]), text)
        return (
            text.replace("valkey:6379", f"127.0.0.1:{port}").replace("0.0.0.0", "127.0.0.1").replace("5555", str(page))
        )

    def start(name, program, *more):
        arguments, variables = deployment()[name]
        arguments = [local(word) for word in arguments if word != "valkey-server"]
        variables = {key: local(value) for key, value in variables.items()}
        return closing(Process([*program, *arguments, *more], environment(**variables), tmp_path))

    server = start(
        "valkey", [shutil.which("valkey-server") or bundled_program()], "--port", port, "--bind", "127.0.0.1"
    )
    until(lambda: "Ready to accept" in server.output)
    if shutil.which("redis-cli"):
        probe = COMPOSE["valkey"]["healthcheck"]["test"][1].replace("valkey-cli", f"redis-cli -p {port}")
        assert subprocess.run(probe, shell=True, env=environment(**SECRETS)).returncode == 0
    worker, flower = start("worker", SPANLOOM), start("flower", SPANLOOM)
    cli = Cli(tmp_path, SPANLOOM_REDIS_URL=local(COMPOSE["spanloom"]["environment"]["SPANLOOM_REDIS_URL"]))
    assert cli.json("run", "trees.count-by-leaves", "random:5")[0]["status"] == "solved"
    assert "finished" in cli(*COMPOSE["spanloom"]["command"]).stdout
    until(lambda: answers_http(page, "/healthcheck"))
    for process in worker, flower:
        process.process.terminate()
    assert (worker.process.wait(60), flower.process.wait(60)) == (0, 0)

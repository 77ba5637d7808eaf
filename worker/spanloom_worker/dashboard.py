"""Flower, the live view of the workers and their runs."""

import ipaddress
import logging
import os
import signal
import socket

from spanloom_worker.address import Address
from spanloom_worker.errors import ServiceError

LOGIN_VARIABLE = "SPANLOOM_FLOWER_LOGIN"


def check_exposure(host: str, port: int) -> None:
    """Refuse a public address without a login, and a port that is taken."""
    login = os.environ.get(LOGIN_VARIABLE)
    if login and not all(login.partition(":")):
        raise ServiceError(f"{LOGIN_VARIABLE} must be USER:PASSWORD")
    if not login and not _is_loopback(host):
        raise ServiceError(f"Flower needs a login to listen on {host!r}; set {LOGIN_VARIABLE}=USER:PASSWORD")
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise ServiceError(
            f"Flower cannot listen on {host} port {port} ({os.strerror(error.errno or 0)}); choose another --port"
        ) from None


def run_flower(address: Address, host: str, port: int) -> None:
    """Serve Flower, read-only, until a signal ends it."""
    from flower.app import Flower
    from flower.options import options
    from flower.urls import settings

    from spanloom_worker.app import create_own_app

    login = os.environ.get(LOGIN_VARIABLE)
    options.address, options.port, options.read_only = host, port, True
    options.basic_auth = [login] if login else []
    options.tasks_columns = "name,args,result,state,received,runtime,worker"
    options.task_runtime_metric_buckets = [0.1, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 60.0, 300.0, 1800.0, float("inf")]
    options.purge_offline_workers = 600
    options.enable_events = False  # the workers always send them
    logging.getLogger("tornado.access").disabled = True
    app = create_own_app(address)
    flower = Flower(capp=app, options=options, **settings | {"cookie_secret": options.cookie_secret})
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        flower.start_http_server()
        flower.start()
    except KeyboardInterrupt:
        flower.stop()


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"

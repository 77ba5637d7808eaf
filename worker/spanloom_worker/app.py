"""The Celery app. Its messages only name packs; the store says who holds each, and takes back what is lost."""

import os

from celery import Celery
from kombu.transport import virtual

from spanloom_worker.address import Address
from spanloom_worker.store.connection import PREFIX

TASK = "spanloom.run"


def create_app(address: Address) -> Celery:
    app = Celery("spanloom", set_as_current=False, fixups=[])
    app.conf.update(
        broker_url=address.broker_url(),
        broker_use_ssl=address.tls or None,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options={
            "global_keyprefix": PREFIX + "celery:",
            "ack_emulation": False,  # kombu would redeliver a long run while it is still going
            "priority_steps": [0],
            "socket_timeout": 10,
            "socket_connect_timeout": 5,
            "socket_keepalive": True,
            "interval_start": 0.2,
            "interval_step": 0.2,
            "interval_max": 1,
        },
        task_serializer="msgpack",
        accept_content=["msgpack"],
        task_ignore_result=True,
        task_acks_late=True,  # with a prefetch of one, a worker then fetches only for a free slot
        worker_prefetch_multiplier=1,
        worker_disable_prefetch=True,
        worker_enable_prefetch_count_reduction=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_send_task_events=True,
        worker_lost_wait=0.1,
        worker_proc_alive_timeout=30,
    )
    if "CELERY_BROKER_URL" in os.environ:  # in a user's script, where it is meant for an app of theirs
        app.conf.broker_write_url = address.broker_url()
    return app


def create_own_app(address: Address) -> Celery:
    """The app of a process that is Spanloom's alone. Celery shows its settings, and hides only `broker_url`."""
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    # kombu would send held messages again when a connection closes, which crashes the worker.
    virtual.QoS.restore_at_shutdown = False
    app = create_app(address)
    app.set_current()
    return app

"""The baseline: Celery as it comes, with one empty task a run and its Redis result backend."""

import os
import sys
import time

from celery import Celery

app = Celery("stock", broker=os.environ["STOCK_URL"], backend=os.environ["STOCK_URL"])


@app.task(name="nothing")
def nothing(number: int) -> int:
    return number


if __name__ == "__main__":
    nothing.delay(0).get()
    began, count = time.monotonic(), int(sys.argv[1])
    pending = [nothing.delay(number) for number in range(count)]
    assert [result.get() for result in pending] == list(range(count))
    print(time.monotonic() - began)

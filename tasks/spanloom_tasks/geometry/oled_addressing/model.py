"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.core import Floats, IntMatrix, Ints, Invalid, Record, Table, field, require

TOLERANCE = 1e-9
"""The relative error that the checker allows where times need not be whole."""


class Instance(Record):
    image: IntMatrix = field("Each pixel's brightness: the time for which it must be lit.", minimum=0, maximum=2**32)
    bandwidth: int | None = field(
        "How far apart two rows that are lit together may be: 0 for single rows, 1 for neighbours, null for any.",
        default=None,
        minimum=0,
    )
    integral: bool = field("Whether all times must be whole numbers of clock ticks.", default=True)

    def validate(self) -> None:
        if not self.image.size:
            raise Invalid("image is empty; it needs at least one pixel")


class Subframes(Table):
    first_row: Ints = field("A row that is switched on, numbered from 0.")
    second_row: Ints = field("The other row, or the same one if it is alone.")
    time: Floats = field("How long the subframe lasts.")


class Drives(Table):
    subframe: Ints = field("A row of `subframes`, numbered from 0.")
    column: Ints = field("A column of the image, numbered from 0.")
    time: Floats = field("For how long the column is driven in that subframe.")


class Solution(Record):
    subframes: Subframes = field("The subframes, in any order.")
    drives: Drives = field("The drive times that are not zero.")


def check(instance: Instance, solution: Solution) -> float:
    subframes, drives, (height, width) = solution.subframes, solution.drives, instance.image.shape
    rows, times = np.append(subframes.first_row, subframes.second_row), np.append(subframes.time, drives.time)
    require(((rows >= 0) & (rows < height)).all(), "a subframe's row is outside the image")
    require(((drives.column >= 0) & (drives.column < width)).all(), "a drive's column is outside the image")
    require(((drives.subframe >= 0) & (drives.subframe < len(subframes))).all(), "a drive's subframe does not exist")
    if instance.bandwidth is not None:
        apart = abs(subframes.first_row - subframes.second_row)
        require((apart <= instance.bandwidth).all(), "a subframe's rows are further apart than the bandwidth")
    require((times >= 0).all(), "a time is negative")
    require(not instance.integral or (times == np.rint(times)).all(), "a time is not a whole number")
    require(np.diff(np.sort(drives.subframe * width + drives.column)).all(), "a column is driven twice in one subframe")
    slack = 0 if instance.integral else TOLERANCE
    require((drives.time <= subframes.time[drives.subframe] * (1 + slack)).all(), "a drive outlasts its subframe")
    first, second = subframes.first_row[drives.subframe], subframes.second_row[drives.subframe]
    light = np.bincount(first * width + drives.column, drives.time, height * width)
    light += np.bincount(second * width + drives.column, drives.time * (first != second), height * width)
    wrong = abs(light - instance.image.ravel()) > slack * np.maximum(instance.image.ravel(), 1)
    row, column = divmod(int(wrong.argmax()), width)
    require(not wrong.any(), f"the pixel in row {row}, column {column} gets the wrong amount of light")
    return float(subframes.time.sum())

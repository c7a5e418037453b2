"""Counts close pairs among scattered points, in time proportional to their number."""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import kernel, step

Integers = NDArray[np.int64]


def count_unlike_pairs(positions: NDArray[np.float32], colours: NDArray[np.uint8], reach: float) -> tuple[int, int]:
    """Of the pairs at most `reach` apart: how many differ in colour, and how many there are."""
    if len(positions) < 2:
        return 0, 0
    # An empty layer of boxes on every side keeps a neighbouring box's number from wrapping into another row.
    lowest = float(positions.min()) - 1.5 * reach
    side = int((float(positions.max()) - lowest) / reach) + 2
    boxes = np.empty(len(positions), np.int64)
    _number_boxes(positions, lowest, reach, side, boxes)
    boxes.sort()
    order = boxes & 0xFFFFFFFF
    return _sweep(boxes >> 32, positions.take(order, axis=0), colours.take(order), side, reach * reach)


@kernel
def _number_boxes(positions: NDArray[np.float32], lowest: float, reach: float, side: int, boxes: Integers) -> None:
    """Put each point's box in the high 32 bits and its index in the low: sorting these is far faster than argsort."""
    for point in range(len(positions)):
        box = 0
        for axis in range(3):
            box = box * side + int((positions[point, axis] - lowest) / reach)
        boxes[point] = box << 32 | point


@step
def _distance2(positions: NDArray[np.float32], a: np.uint64, b: np.uint64) -> np.float64:
    x = np.float64(positions[a, 0]) - positions[b, 0]
    y = np.float64(positions[a, 1]) - positions[b, 1]
    z = np.float64(positions[a, 2]) - positions[b, 2]
    return np.float64(x * x + y * y + z * z)


@kernel
def _sweep(
    boxes: Integers, positions: NDArray[np.float32], colours: NDArray[np.uint8], side: int, reach2: float
) -> tuple[int, int]:
    """Points are sorted by box, so their partners in each of five columns of boxes are a window that only advances."""
    unlike = pairs = 0
    one, count = np.uint64(1), np.uint64(len(boxes))
    for column in (0, side, side * side - side, side * side, side * side + side):
        window = np.uint64(0)
        for point in range(count):
            middle = boxes[point] + column
            while window < count and (window <= point or boxes[window] < middle - 1):
                window += one
            other = window
            while other < count and boxes[other] <= middle + 1:
                close = _distance2(positions, np.uint64(point), other) <= reach2
                pairs += int(close)
                unlike += int(close & (colours[point] != colours[other]))
                other += one
    return unlike, pairs

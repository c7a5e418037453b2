"""Bennett's packing with one heap of pockets, nearest the centre first, and a grid of boxes to find neighbours."""

import heapq
import math

import numba
import numpy as np

from benchmarks.measuring import seconds

SLACK = 1e-9
BOX_SIDE = 2.0
"""Cells that share a pocket are nearer than this, so they lie in adjacent boxes."""
MAX_IN_A_BOX = 27


@numba.njit(cache=True)
def box_of(coordinate, counts):
    return int(coordinate / BOX_SIDE + len(counts) / 2)


@numba.njit(cache=True)
def list_near(x, y, z, reach, boxes, counts, near):
    """Write the offsets to the cells within `reach` into `near`, and return how many there are."""
    found = 0
    for i in range(box_of(x - reach, counts), box_of(x + reach, counts) + 1):
        for j in range(box_of(y - reach, counts), box_of(y + reach, counts) + 1):
            for k in range(box_of(z - reach, counts), box_of(z + reach, counts) + 1):
                for slot in range(counts[i, j, k]):
                    dx, dy, dz = boxes[i, j, k, slot, 0] - x, boxes[i, j, k, slot, 1] - y, boxes[i, j, k, slot, 2] - z
                    if dx * dx + dy * dy + dz * dz < reach * reach - SLACK:
                        near[found, 0], near[found, 1], near[found, 2] = dx, dy, dz
                        found += 1
    return found


@numba.njit(cache=True)
def is_free(x, y, z, near, found):
    for n in range(found):  # noqa: SIM110
        if (near[n, 0] - x) ** 2 + (near[n, 1] - y) ** 2 + (near[n, 2] - z) ** 2 < 1 - SLACK:
            return False
    return True


@numba.njit(cache=True)
def queue_pockets(heap, x, y, z, near, found):
    """A pocket lies over the circumcentre of the new cell and two others, a diameter from all three."""
    for first in range(found):
        ax, ay, az = near[first, 0], near[first, 1], near[first, 2]
        aa = ax * ax + ay * ay + az * az
        for second in range(first + 1, found):
            bx, by, bz = near[second, 0], near[second, 1], near[second, 2]
            bb = bx * bx + by * by + bz * bz
            nx, ny, nz = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
            nn = nx * nx + ny * ny + nz * nz
            wx, wy, wz = aa * bx - bb * ax, aa * by - bb * ay, aa * bz - bb * az
            room = 4 * nn - (wx * wx + wy * wy + wz * wz)
            if room <= 0 or nn < SLACK:
                continue
            scale = 0.5 / nn
            cx, cy, cz = (wy * nz - wz * ny) * scale, (wz * nx - wx * nz) * scale, (wx * ny - wy * nx) * scale
            height = math.sqrt(room) * scale
            for up in (height, -height):
                px, py, pz = cx + up * nx, cy + up * ny, cz + up * nz
                if is_free(px, py, pz, near, found):
                    heapq.heappush(heap, ((x + px) ** 2 + (y + py) ** 2 + (z + pz) ** 2, x + px, y + py, z + pz))


@numba.njit(cache=True)
def pack(radius, seeds):
    """The centres of the cells, in order of birth."""
    side = int(2 * radius / BOX_SIDE) + 6
    boxes, counts = np.empty((side, side, side, MAX_IN_A_BOX, 3)), np.zeros((side, side, side), np.int32)
    near = np.empty((128, 3))
    heap = [(-1.0, seed[0], seed[1], seed[2]) for seed in seeds]
    heapq.heapify(heap)
    centres = []
    while heap[0][0] <= radius * radius:
        _, x, y, z = heapq.heappop(heap)
        if list_near(x, y, z, 1.0, boxes, counts, near):
            continue  # filled since it was queued
        queue_pockets(heap, x, y, z, near, list_near(x, y, z, 2.0, boxes, counts, near))
        i, j, k = box_of(x, counts), box_of(y, counts), box_of(z, counts)
        boxes[i, j, k, counts[i, j, k]] = x, y, z
        counts[i, j, k] += 1
        centres.append((x, y, z))
    return np.array(centres)


def seed_triangle():
    """Off centre, so that no two pockets tie."""
    return np.array([[0, 0, 0], [1, 0, 0], [0.5, math.sqrt(0.75), 0]]) - (0.46, 0.31, 0.17)


def plain_packer_rate(radius):
    """Cells a second."""
    packings = [pack(3.0, seed_triangle())]  # compiles
    taken = seconds(lambda: packings.append(pack(float(radius), seed_triangle())))
    return len(packings[-1]) / taken

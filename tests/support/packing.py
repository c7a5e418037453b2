import numpy as np

from antagon.engines.runtime.threads import KernelPool
from antagon.engines.sphere.packer.shells import pack_shell, seed_rim, seed_shell


def pack(radii, seed=0, threads=1):
    """The positions, parents, counts and rim of a tumor packed shell by shell, with no cache."""
    shells, rim = [seed_shell(seed)], seed_rim(seed)
    with KernelPool(threads) as pool:
        for radius in radii:
            shells.append(pack_shell(rim, radius, pool))
            rim = rim.after(shells[-1])
    fields = ("positions", "parents", "counts")
    return *(np.concatenate([getattr(shell, field) for shell in shells]) for field in fields), rim

"""How domains grow: ensemble means of S(k, t), its width and the interface density, with their exponents."""

from antagon.studies.coarsening.result import Coarsening

__all__ = ["Coarsening"]

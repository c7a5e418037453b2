"""The paper's figures, made again from simulations, and a page that sets its claims beside our measurements."""

from antagon_cli.paper.reproduction import reproduce

__all__ = ["reproduce"]

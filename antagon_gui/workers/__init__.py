"""The work that runs off the GUI thread. Only here, and only inside a job, may numba and scipy be imported."""

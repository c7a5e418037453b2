"""A batch job's memory limit, in files as the kernel lays them out."""

import pytest

from antagon import InputError, Scenario, Simulation
from antagon.io import capacity

MB = 10**6
NO_LIMIT = 9223372036854771712

SLURM_V2 = {
    "cgroup": "0::/slurm/job_7/step_0/task_0\n",
    "slurm/job_7/step_0/task_0/memory.max": "max\n",
    "slurm/job_7/step_0/task_0/memory.current": f"{200 * MB}\n",
    "slurm/job_7/memory.max": f"{400 * MB}\n",
    "slurm/job_7/memory.current": f"{350 * MB}\n",
    "slurm/job_7/memory.stat": f"anon {300 * MB}\nfile {50 * MB}\ninactive_file {30 * MB}\nactive_file {20 * MB}\n",
}
SLURM_V1 = {
    "cgroup": "5:cpu,cpuacct:/\n4:memory:/slurm/job_7/step_0\n0::/\n",
    "memory/memory.limit_in_bytes": f"{NO_LIMIT}\n",
    "memory/memory.usage_in_bytes": f"{9000 * MB}\n",
    "memory/slurm/job_7/memory.limit_in_bytes": f"{400 * MB}\n",
    "memory/slurm/job_7/memory.usage_in_bytes": f"{350 * MB}\n",
    "memory/slurm/job_7/memory.stat": f"inactive_file 0\ntotal_inactive_file {50 * MB}\n",
}
# A container sees its own group at the root, under the name that the host has for it.
CONTAINER = {"cgroup": "0::/docker/abc\n", "memory.max": f"{400 * MB}\n", "memory.current": f"{300 * MB}\n"}


def impose(files, folder, monkeypatch):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    monkeypatch.setattr(capacity, "_OWN_CGROUPS", folder / "cgroup")
    monkeypatch.setattr(capacity, "_CGROUP_MOUNT", folder)


@pytest.mark.parametrize("files", [SLURM_V2, SLURM_V1, CONTAINER], ids=["v2", "v1", "container"])
def test_work_beyond_the_jobs_limit_is_refused(files, tmp_path, monkeypatch):
    impose(files, tmp_path, monkeypatch)
    assert capacity.free_memory() == 100 * MB
    with pytest.raises(InputError, match=r"100\.0 MB is free under the limit"):
        Simulation(Scenario(size=8192))


@pytest.mark.parametrize("files", [{}, {"cgroup": "0::/\n", "memory.max": "max\n", "memory.current": "1\n"}])
def test_with_no_limit_the_machine_decides(files, tmp_path, monkeypatch):
    impose(files, tmp_path, monkeypatch)
    capacity.require_memory(200 * MB, "This", "")
    with pytest.raises(InputError, match=r"is free\. "):
        capacity.require_memory(1e15, "This", "")

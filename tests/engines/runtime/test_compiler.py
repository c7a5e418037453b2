import os
import shutil
import subprocess
import sys
from pathlib import Path

import antagon


def test_a_cached_kernel_notices_a_change_in_a_callee_from_another_file(tmp_path):
    shutil.copytree(Path(antagon.__file__).parent, tmp_path / "antagon", ignore=shutil.ignore_patterns("__pycache__"))
    engines = tmp_path / "antagon" / "engines"
    (engines / "outer.py").write_text(
        "from antagon.engines.runtime.compiler import kernel\nfrom antagon.engines.inner import answer\n"
        "@kernel\ndef ask(): return answer()\n"
    )
    program = "from antagon.engines.outer import ask; print(ask(), sum(ask.stats.cache_hits.values()))"

    def answer_and_cache_hits(value):
        (engines / "inner.py").write_text(
            f"from antagon.engines.runtime.compiler import step\n@step\ndef answer(): return {value}\n"
        )
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-B", "-c", program], env=environment, text=True).split()

    assert [answer_and_cache_hits(value) for value in (1, 1, 22)] == [["1", "0"], ["1", "1"], ["22", "0"]]

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def run(*arguments, cwd):
    done = subprocess.run(
        [sys.executable, *arguments], cwd=cwd, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_sweep_on_dask(tmp_path):
    output = run(ROOT / "python/examples/dask_sweep.py", cwd=tmp_path)
    costs = [int(cost) for cost in re.findall(r"% +optimal +(\d+) +\d+ +True", output)]
    assert len(costs) == 5 and costs == sorted(costs) and costs[0] < costs[-1], output


def test_the_gateways_through_itur(tmp_path):
    output = run(ROOT / "python/examples/itur_gateways.py", cwd=tmp_path)
    assert "This design assumes" in output and "Optimal: " in output
    assert 6 < int(re.search(r"Verified: 6 of (\d+) gateways", output)[1]) < 10


def test_the_description(tmp_path):
    text = (ROOT / "python/README.md").read_text()
    run("-c", re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], cwd=tmp_path)
    assert all(link.startswith("https://") for link in re.findall(r"\]\((.*?)\)", text))


def test_the_manual(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert "optimal" in run("-c", "\n".join(blocks), cwd=tmp_path)

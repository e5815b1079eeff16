"""Every notebook runs cleanly, and says today what it says in the repository.

With REFRESH_NOTEBOOKS=1 in the environment, a notebook that runs cleanly is saved with its new outputs.
"""

import ast
import copy
import difflib
import json
import math
import os
import re
import runpy
import time
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import matplotlib.font_manager  # noqa: F401  (builds the font cache, which a kernel would announce on stderr)
import nbformat
import pytest
import sympy
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

import exactband as eb

FOLDER = Path(__file__).parents[1] / "notebooks"
CLASSES = sorted(FOLDER.glob("[0-9]*.ipynb"))
NOTEBOOKS = sorted([*FOLDER.glob("*.ipynb"), *FOLDER.glob("solutions/*.ipynb")])
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
WIDGET = "application/vnd.jupyter.widget-view+json"
# Progress shows after two seconds, so whether there is any would depend on the machine's load.
NO_PROGRESS = "__import__('exactband.progress').progress._QUIET_SECONDS = float('inf')"

each_notebook = pytest.mark.parametrize(
    "path", NOTEBOOKS, ids=lambda path: path.relative_to(FOLDER).as_posix()
)


def read(path):
    return nbformat.read(path, as_version=4)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


class Client(NotebookClient):
    """Asks again and again for the kernel's reply.

    An Output widget makes nbclient send on the socket that it is waiting on. That can swallow ZeroMQ's
    wake-up, and the reply then lies unread until the cell's time is up.
    """

    async def async_start_new_kernel_client(self):
        client = await super().async_start_new_kernel_client()
        channel, get_msg = client.shell_channel, client.shell_channel.get_msg

        async def get_msg_by_polling(timeout=None):
            deadline = time.monotonic() + (math.inf if timeout is None else timeout)
            while time.monotonic() < deadline and not await channel.socket.poll(50):
                pass
            return await get_msg(timeout=0)

        channel.get_msg = get_msg_by_polling
        return client


@pytest.fixture
def execute(tmp_path):
    """Run a copy of a notebook in this interpreter, whatever kernels and profiles the user has."""

    def run(notebook, folder):
        # With no folders to search, "python3" can only be ipykernel's own, on sys.executable.
        manager = AsyncKernelManager(
            kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[])
        )
        client = Client(
            copy.deepcopy(notebook),
            km=manager,
            allow_errors=True,
            record_timing=False,
            timeout=120,
            startup_timeout=120,
            extra_arguments=[f"--IPKernelApp.exec_lines={NO_PROGRESS}", "--HistoryManager.enabled=False"],
        )
        environment = {
            **os.environ,
            "IPYTHONDIR": str(tmp_path),
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            "OPENBLAS_NUM_THREADS": "1",
        }
        return client.execute(cwd=folder, env=environment, cleanup_kc=True)

    return run


def widget_outputs(notebook):
    """What went into Output widgets, where an error would otherwise pass unseen."""
    models = notebook.metadata.get("widgets", {}).get("application/vnd.jupyter.widget-state+json", {})
    return [
        output for model in models.get("state", {}).values() for output in model["state"].get("outputs", [])
    ]


def faults(notebook):
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs] + widget_outputs(notebook)
    return [
        f"{output['ename']}: {output['evalue']}" if "ename" in output else f"stderr: {output['text']}"
        for output in outputs
        if "ename" in output or output.get("name") == "stderr"
    ]


def tidied(notebook):
    """The notebook as committed: no widgets, nothing about the machine, and each stream in one piece."""
    notebook = copy.deepcopy(notebook)
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in code_cells(notebook):
        kept = []
        for output in cell.outputs:
            if kept and "name" in output and kept[-1].get("name") == output.name:
                kept[-1].text += output.text
            elif WIDGET not in output.get("data", {}):
                kept.append(output)
        cell.outputs, cell.metadata = kept, nbformat.from_dict({})
    return notebook


def transcript(notebook):
    """All text output, HTML and LaTeX too. Pictures vary with Matplotlib, and are only counted."""
    lines = []
    for cell in code_cells(tidied(notebook)):
        lines.append(f"In: {cell.source.splitlines()[-1:]}")
        for output in cell.outputs:
            data = output.get("data", {"stream": output.get("text", "")})
            for kind, text in sorted(({"picture": ""} if "image/png" in data else data).items()):
                lines += [f"{kind}:", *str(text).splitlines()]
    return lines


def stale(saved, fresh):
    return "\n".join(
        difflib.unified_diff(transcript(saved), transcript(fresh), "saved", "fresh", lineterm="")
    )


@each_notebook
def test_notebook_runs_cleanly_and_its_output_is_current(path, execute):
    fresh = execute(read(path), path.parent)
    assert not faults(fresh)
    if os.environ.get("REFRESH_NOTEBOOKS") == "1":
        nbformat.write(tidied(fresh), path)
    difference = stale(read(path), fresh)
    assert not difference, f"stale output; notebooks/README.md says how to refresh it\n{difference}"


def test_errors_warnings_and_stale_output_are_caught(execute, tmp_path, monkeypatch):
    users_kernel = tmp_path / "kernels" / "python3"
    users_kernel.mkdir(parents=True)
    (users_kernel / "kernel.json").write_text(
        json.dumps({"argv": ["no-such-python"], "display_name": "Other"})
    )
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    sources = [
        "print(85, '/', 2592)",
        "from IPython.display import HTML\nHTML('<b>2483</b>')",
        "import warnings\nwarnings.warn('careful')",
        "1 / 0",
        "import ipywidgets\nwith (box := ipywidgets.Output()):\n    {}['hidden']",
    ]
    fresh = execute(new_notebook(cells=list(map(new_code_cell, sources))), tmp_path)
    assert [fault.split(":")[0] for fault in faults(fresh)] == ["stderr", "ZeroDivisionError", "KeyError"]

    printed, rich, emptied = (tidied(fresh) for _ in range(3))
    assert not stale(printed, fresh)
    printed.cells[0].outputs[0].text = "65 / 2592\n"
    assert "-65 / 2592\n+85 / 2592" in stale(printed, fresh)
    rich.cells[1].outputs[0].data["text/html"] = "<b>2484</b>"
    assert "+<b>2483</b>" in stale(rich, fresh)
    emptied.cells[0].outputs = []
    assert "+85 / 2592" in stale(emptied, fresh)


def test_progress_in_a_notebook_is_shown_and_then_leaves_no_trace(execute, tmp_path):
    start = """
from exactband import progress
progress._QUIET_SECONDS = 0
loop = progress.track(range(3), "Counting")
first = next(loop)
"""
    for source, shown in ((start, "Counting: 0 of 3, 0 s"), (start + "rest = list(loop)", "")):
        outputs = execute(new_notebook(cells=[new_code_cell(source)]), tmp_path).cells[0].outputs
        assert [output.get("data") for output in outputs] == [{"text/plain": shown}]


def test_explorer_follows_its_sliders(execute):
    notebook = read(FOLDER / "explorer.ipynb")
    notebook.cells += map(
        new_code_cell,
        [
            # The ends of the sliders: a band that no sample fits, and one that every sample does.
            "explore(1, Rational(1, 60), 1); explore(12, Rational(1), 0); explore(12, Rational(1, 60), 12)",
            "k_slider.value = 6",
            "n_slider.value = 2",
            "d_slider.value = Rational(2, 3)",
        ],
    )
    fresh = execute(notebook, FOLDER)
    assert not faults(fresh)
    shown = [output["data"] for output in widget_outputs(fresh)]
    assert sum("image/png" in data for data in shown) == 1
    assert any("P_2(t) = ∫ P_1(u) du from 1/3" in data["text/plain"] for data in shown)
    assert any(r"\frac{7}{9}" in data.get("text/markdown", "") for data in shown)  # 2·((2/3)² − (1/3)²/2)


@each_notebook
def test_notebook_is_fit_to_read_without_a_kernel(path):
    notebook, text = read(path), path.read_text(encoding="utf-8")
    nbformat.validate(notebook)
    assert notebook == tidied(notebook), "notebooks/README.md says how to refresh a notebook"
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    assert len(text) < 400_000
    assert not re.search(r"/(home|tmp|Users)/|site-packages| at 0x", "\n".join(transcript(notebook)))
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert [link for link in re.findall(r"\]\((.+?)\)", prose) if not (path.parent / link).exists()] == []


@each_notebook
def test_notebook_defines_each_name_once_and_uses_only_public_ones(path):
    source = "\n".join(cell.source for cell in code_cells(read(path)))
    assert [name for name, count in Counter(global_names(ast.parse(source))).items() if count > 1] == []
    assert set(re.findall(r"\beb\.(\w+)", source)) <= set(eb.__all__)
    assert not re.search(r"\._[a-z]|exactband\.", source)


def global_names(node):
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.FunctionDef | ast.alias):
            yield getattr(child, "asname", None) or child.name
        elif isinstance(child, ast.Name) and isinstance(child.ctx, ast.Store):
            yield child.id
        elif not isinstance(child, ast.comprehension):
            yield from global_names(child)


@pytest.fixture(scope="module")
def course():
    return runpy.run_path(str(FOLDER / "course.py"))


def test_every_exercise_is_open_in_its_class_and_solved_by_two_routes(course):
    def marks(paths):
        text = "\n".join(line for path in paths for line in transcript(read(path)))
        return re.findall(r"^Exercise (\S+): (\w+)", text, re.MULTILINE)

    assert marks(CLASSES) == [(exercise, "put") for exercise in course["EXERCISES"]]
    solutions = [FOLDER / "solutions" / path.name for path in CLASSES]
    assert marks(solutions) == [(exercise, "right") for exercise in course["EXERCISES"] for _ in range(2)]


@pytest.mark.parametrize(
    ("exercise", "answer", "reply"),
    [
        ("1.1", sympy.Rational(13, 50), "right"),
        ("1.1", Fraction(13, 50), "right"),
        ("1.1", Decimal("0.26"), "right"),
        ("1.1", "13/50", "right"),
        ("1.1", 0.26, "right"),
        ("1.1", 0.25, "Hint"),
        ("1.1", "a quarter", "should be a number"),
        ("1.1", None, "should be a number"),
        ("1.2", (1 / 15, 1 / 5, 1 / 3, 7 / 15, 3 / 5), "right"),
        ("1.2", (3 / 5, 7 / 15, 1 / 3, 1 / 5, 1 / 15), "Hint"),
        ("1.3", 2 * (eb.d - 1 / 2), "right"),
        ("1.3", eb.d**2 - (1 - eb.d) ** 2, "right"),
        ("1.3", 2 * eb.d, "Hint"),
        ("1.4", 0.0278, "Hint"),
        ("1.4", ..., "in place of the dots"),
    ],
)
def test_check_takes_any_form_of_the_right_answer_and_no_other(course, capsys, exercise, answer, reply):
    course["check"](exercise, answer)
    assert reply in capsys.readouterr().out

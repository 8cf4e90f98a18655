"""The `%%mcfc` cell, in a real kernel."""

import nbformat
from nbclient import NotebookClient

BRUN = "param d = 3\ndimension d\ndomain sorted\nstep sort(x[1..d-1], x[d] - x[d-1])"


def test_a_cell_holds_a_spec() -> None:
    cells = {
        "%load_ext mcfc": None,
        f"%%mcfc brun d = 4  # a comment\n{BRUN}": "Ergodic",
        "brun.step([1, 2, 3, 9]).x": "(1, 2, 3, 6)",
        '%%mcfc\nname = "a-class"\nrauzy = [3, 2, 1]': "Of Rauzy type",
        "a_class.nodes": "3",
        "%%mcfc lost\ndimension 3\nnode (1, 2, a) -> a, a": "error[trap]",
        "lost.check().passes": "False",
        "%%mcfc brun\ndimension 2\nnode (1, 2, a) -> a, b": "3 │ node (1, 2, a) -> a, b",
        "brun.dimension": "4",
        "%%mcfc c a=0.4\nparam a = 1\nchart x\ndomain 0 <= x <= a\nstep a - x": "(a = 2/5)",
        f"%%mcfc 2brun\n{BRUN}": "cannot be the name of a variable",
        f"%%mcfc brun d=four\n{BRUN}": "does not give a parameter a number",
        f"%%mcfc brun n=4\n{BRUN}": "no parameter `n`",
    }
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    NotebookClient(notebook, timeout=300, allow_errors=True).execute()
    assert notebook.cells[0].outputs == []
    for cell in notebook.cells[1:]:
        [output] = cell.outputs
        shown = "\n".join(output.get("traceback") or [output.data["text/plain"]])
        assert str(cells[cell.source]) in shown and "_magic" not in shown

"""The typed nodes are compared with the JSON that pandoc itself writes."""

import subprocess

import pytest

import cayley
from cayley.pandoc import ast, conversion
from cayley.pandoc.codec import from_json, to_json
from cayley.pandoc.program import executable
from cayley.pandoc.tree import descendants, rewrite

EVERY_NODE = r"""
# Heading {#id .class key=value}

*a* **b** [c]{.underline} ~~d~~ ^e^ ~f~ [g]{.smallcaps} "h" 'i' `j`{.k} $l$ $$m$$ \n{} [o](p "q") [r]{.s}^[t]
![u](v.png) [see @w, p. 1; -@x]\
y

| line
| block

    code

\begin{raw}\end{raw}

> quotation

(iv) item

- item

term
:   first
:   second

---

::: div
![caption](z.png){#figure}
:::

+-----+-----+
| a   | b   |
+====:+=====+
| wide      |
+=====+=====+
| c   | d   |
+=====+=====+

: caption
"""


def pandoc_json(text, source):
    command = [executable(), f"--from={source}", "--to=json"]
    return subprocess.run(command, input=text.encode(), capture_output=True, check=True).stdout.decode()


def test_every_node_of_pandoc_survives_a_round_trip():
    original = pandoc_json(EVERY_NODE, "markdown")
    blocks = rewrite(from_json(original), lambda node: None)
    assert pandoc_json(to_json(blocks), "json") == original
    classes = [c for c in vars(ast).values() if isinstance(c, type) and issubclass(c, ast.Node)]
    unseen = {c.__name__ for c in classes if not any(isinstance(node, c) for node in descendants(blocks))}
    assert unseen == {"FormulaRef", "Marker", "Latex", "Lifted", "EquationRows", "ProblemHeading"}


@pytest.mark.parametrize("node", ['{"t": "Script", "c": []}', '{"t": "Link", "c": [[]]}', '{"t": "Lifted", "c": []}'])
def test_an_unknown_node_from_pandoc_is_refused(node):
    with pytest.raises(cayley.TypesetError, match="unknown node"):
        from_json(f'{{"blocks": [{{"t": "Para", "c": [{node}]}}]}}')


def test_a_node_of_cayleys_own_is_never_written():
    with pytest.raises(cayley.TypesetError, match="pandoc failed"):
        conversion.write_text([ast.Para([ast.FormulaRef(0)])], "html")


def test_the_allowlist_refuses_a_node_that_it_does_not_list(tmp_path, monkeypatch):
    class Script(ast.Node):
        pass

    monkeypatch.setattr("cayley.reading.author.reader.parse_markdown", lambda *_: [ast.Para([Script()])])
    (case := tmp_path / "notes.md").write_text("---\ntitle: Notes\n---\n\nText.\n")
    with pytest.raises(cayley.CaseError, match="Script, which is not allowed"):
        cayley.build(case, tmp_path, to="html")

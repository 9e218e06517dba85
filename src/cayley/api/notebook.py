"""Display a derivation in a Jupyter notebook."""

from base64 import b64encode
from importlib import import_module
from typing import TYPE_CHECKING

from cayley.engine.planner import Plan
from cayley.engine.solver import solve_plan

if TYPE_CHECKING:
    from cayley.document.templating import Templates
    from cayley.document.tree import Document


class NotebookDisplay:
    """A mixin that displays a derivation in a Jupyter notebook.

    Jupyter prefers HTML, but strips its mathematics in an untrusted notebook. It is therefore sent Markdown and images.
    """

    def _page(self) -> Plan:
        raise NotImplementedError

    def _document(self) -> tuple["Document", "Templates"]:
        from cayley.document.assembly.assembler import assemble
        from cayley.document.composer import compose
        from cayley.document.rendering import create_templates

        templates = create_templates()
        return assemble(compose(solve_plan(self._page()), templates)), templates

    def _ipython_display_(self) -> None:
        from cayley.writers.notebook import to_outputs

        publish = import_module("IPython.display").publish_display_data
        for k, part in enumerate(to_outputs(self._document()[0])):
            if isinstance(part, str):
                publish({"text/markdown": part, "text/plain": "" if k else repr(self)})
            else:
                size = {"width": part.width} if part.width else {}
                data = {part.media_type: b64encode(part.data).decode(), "text/plain": part.description}
                publish(data, {part.media_type: {"alt": part.description, **size}})

    def _repr_markdown_(self) -> str:
        from cayley.writers.notebook import to_outputs

        parts = to_outputs(self._document()[0])
        return "\n".join(
            part if isinstance(part, str) else f"![](data:{part.media_type};base64,{b64encode(part.data).decode()})\n"
            for part in parts
        )

    def _repr_html_(self) -> str:
        from cayley.writers.html import to_embedded

        return to_embedded(*self._document())

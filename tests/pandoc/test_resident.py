import pytest

from cayley import TypesetError
from cayley.pandoc import conversion
from cayley.pandoc.tree import node

WORD = [node("Plain", [node("Str", "żółw")])]


def test_a_warning_is_a_failure_and_the_next_document_is_unharmed():
    with pytest.raises(TypesetError, match="frac"):
        conversion.write_text([node("Plain", [node("Math", [{"t": "InlineMath"}, r"\frac{"])])], "typst")
    assert conversion.write_text(WORD, "html") == "żółw\n"


def test_a_pandoc_that_has_died_is_replaced():
    conversion.start_server()
    process = conversion._resident()._process
    process.kill()
    process.communicate()
    assert conversion.write_text(WORD, "html") == "żółw\n"

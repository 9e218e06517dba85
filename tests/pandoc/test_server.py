import pytest

from cayley import TypesetError
from cayley.pandoc import conversion
from cayley.pandoc.ast import Math, Plain, Str
from cayley.pandoc.program import executable

WORD = [Plain([Str("żółw")])]


def test_a_warning_is_a_failure_and_the_next_document_is_unharmed():
    with pytest.raises(TypesetError, match="frac"):
        conversion.write_text([Plain([Math(r"\frac{")])], "typst")
    assert conversion.write_text(WORD, "html") == "żółw\n"


def test_a_pandoc_that_has_died_is_replaced():
    conversion.start_server()
    process = conversion._server(executable())._process
    process.kill()
    process.communicate()
    assert conversion.write_text(WORD, "html") == "żółw\n"

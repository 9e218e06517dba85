"""One build of each case, shared by all the tests that read it."""

import sys
from functools import cache, cached_property
from tempfile import TemporaryDirectory
from unittest import mock

import pytest

import cayley


class SharedBuild:
    """A case that is solved once, and whose worked edition is composed once for all formats and engines."""

    def __init__(self, path):
        self.path, self._files, self._manuscript = path, {}, None

    @cached_property
    def solution(self):
        return cayley.solve(self.path)

    @property
    def manuscript(self):
        if self._manuscript is None:
            self.file("tex")
        return self._manuscript

    def file(self, to, engine="typst"):
        """Return the path of the worked edition in one format. Tests must not change the file."""
        if (to, engine) not in self._files:
            module = sys.modules[cayley.build.__module__]
            compose, folder = module.compose, TemporaryDirectory()

            def compose_once(*arguments, **options):
                self._manuscript = self._manuscript or compose(*arguments, **options)
                return self._manuscript

            with mock.patch.object(module, "compose", compose_once):
                self._files[to, engine] = cayley.build(self.solution, folder.name, to=to, engine=engine)[0], folder
        return self._files[to, engine][0]


shared_build = cache(SharedBuild)


def for_each_build(*paths):
    """Parametrise the argument `build` of a test. Under xdist, the tests of one case run in one process."""
    names = {path: f"{path.parent.name}/{path.stem}" for path in paths}
    builds = [
        pytest.param(shared_build(path), id=name, marks=pytest.mark.xdist_group(name)) for path, name in names.items()
    ]
    return pytest.mark.parametrize("build", builds)

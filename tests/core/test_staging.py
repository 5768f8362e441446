"""Ctrl-C while outputs move into place."""

from pathlib import Path

import pytest

from care_districts.core.staging import Staging


@pytest.mark.parametrize("step", range(4))
def test_an_interrupted_move_puts_the_old_files_back(tmp_path, monkeypatch, step):
    paths, replace, steps = [tmp_path / "a.txt", tmp_path / "b.txt"], Path.replace, iter(range(9))

    def interrupted(origin, target):
        replace(origin, target)
        if next(steps) == step:
            raise KeyboardInterrupt

    def write():
        with Staging() as staging:
            for path in paths:
                path.write_text("old")
                staging.write_text(path, "new")

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write()
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(paths, "old")

from pathlib import Path

from sample_exports import write

COMMITTED = Path(write.__file__).parent


def contents(root):
    files = [root / "ethanol-is.toml", *(root / "DATA").rglob("*")]
    return {path.relative_to(root): path.read_bytes() for path in files if path.is_file()}


def test_the_committed_files_are_what_the_script_writes(tmp_path):
    write.write_all(tmp_path)
    written, committed = contents(tmp_path), contents(COMMITTED)
    assert written.keys() == committed.keys()
    assert [path for path in written if written[path] != committed[path]] == []

from pathlib import Path

from tests.support import cli


def calculate(*words, **tables):
    """Each table is given as its text; one named ``table`` is the command's argument."""
    arguments = []
    for name, text in tables.items():
        Path(f"{name}.csv").write_text(text)
        arguments += [f"{name}.csv"] if name == "table" else [f"--{name.replace('_', '-')}", f"{name}.csv"]
    return cli(*words, *arguments, "--lake", "lake", "--json")


def columns(ran, table, *names):
    return [tuple(row[name] for name in names) for row in ran.json["tables"][table]]

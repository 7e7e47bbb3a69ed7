"""The embedded server."""

import os
import sqlite3
import subprocess
from contextlib import closing
from types import SimpleNamespace

import pytest

from enficc.flows import server
from tests.flows.support import api
from tests.support import command, site_year, write_plant


@pytest.mark.parametrize(
    ("platform", "option"), [("win32", {"creationflags": 0x200}), ("linux", {"start_new_session": True})]
)
def test_it_starts_out_of_the_reach_of_ctrl_c(platform, option, tmp_path, monkeypatch):
    """Simulated: Windows ignores start_new_session, and sends no Ctrl-C to a CREATE_NEW_PROCESS_GROUP."""
    given = {}
    monkeypatch.setattr(server, "sys", SimpleNamespace(platform=platform, executable="python"))
    monkeypatch.setattr(subprocess, "Popen", lambda arguments, **options: given.update(options))
    server.Server(tmp_path).start()
    assert {key: given[key] for key in given if key in ("creationflags", "start_new_session")} == option


def constraints_of(path):
    """By table: its columns, its foreign keys and its unique indexes."""
    with closing(sqlite3.connect(path)) as database:

        def about(what, name):
            return database.execute(f"select * from pragma_{what}(?)", [name]).fetchall()

        return {
            table: (
                {(column[1], column[3]) for column in about("table_info", table)},
                {(*key[2:5], key[6]) for key in about("foreign_key_list", table)},
                {
                    tuple(part[2] for part in about("index_info", one[1]))
                    for one in about("index_list", table)
                    if one[2]
                },
            )
            for (table,) in database.execute("select name from sqlite_master where type = 'table'").fetchall()
        }


@pytest.mark.server
def test_its_database_has_the_keys_that_prefects_migrations_give(tmp_path):
    script = (
        "import asyncio, pathlib, prefect.server.database as theirs, enficc.flows.server_process as ours\n"
        "asyncio.run(theirs.provide_database_interface().create_db())\n"
        "ours.create_database(pathlib.Path('ours.db'))"
    )
    url = f"sqlite+aiosqlite:///{tmp_path}/migrated.db"
    ran = command("-c", script, program="python", env={"PREFECT_API_DATABASE_CONNECTION_URL": url})
    assert ran.status == 0, ran.text
    ours, migrated = constraints_of("ours.db"), constraints_of("migrated.db")
    # Prefect's models, and so its server, know nothing of these.
    del migrated["alembic_version"], migrated["deployment_version"]
    migrated["deployment"][0].remove(("version_id", 0))
    assert ours == migrated


@pytest.mark.server
def test_it_starts_by_prefects_own_command_when_prefects_internals_have_moved(tmp_path, monkeypatch):
    """Simulated: the module of Prefect's models is there for Prefect, and is gone for us."""
    (tmp_path / "sitecustomize.py").write_text(
        "import builtins\n"
        "real = builtins.__import__\n"
        "def moved(name, globals=None, *more, **options):\n"
        "    ours = (globals or {}).get('__file__', '').endswith('server_process.py')\n"
        "    if ours and name.startswith('prefect.server'):\n"
        "        raise ImportError('it has moved')\n"
        "    return real(name, globals, *more, **options)\n"
        "builtins.__import__ = moved\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    embedded = server.Server(tmp_path)
    try:
        embedded.start()
        embedded.wait_until_up()
        assert api({"PREFECT_API_URL": embedded.url}, "/flows/", {"name": "tried"})["name"] == "tried"
    finally:
        embedded.stop()
    assert "it has moved" in (tmp_path / "server.log").read_text()
    assert not embedded.is_running


@pytest.mark.server
def test_its_calls_go_past_the_users_proxy(proxy):
    write_plant("wind", folder="plants", secondary=site_year("wind").head(144))
    ran = command("auction", "plants", "--lake", "lake", env=proxy.env)
    assert ran.status == 3, ran.text
    assert "Traceback" not in ran.text
    assert proxy.asked == []


def test_calls_to_the_users_own_server_on_loopback_go_past_it_too(proxy, prefect_env):
    plant = write_plant("solar", secondary=site_year("solar").head(144))
    ran = command("run", plant, "--flow", "--lake", "lake", env=proxy.env | prefect_env)
    assert ran.status == 3, ran.text
    assert "Traceback" not in ran.text
    assert proxy.asked == []

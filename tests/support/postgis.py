"""A PostGIS server of the test's own, which listens only on a socket in a temporary folder."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest


@contextmanager
def postgis():
    """Start a server, and give its database's address and a function that runs SQL there."""
    programs = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if not (programs and any(Path("/usr/share/postgresql").glob("*/extension/postgis.control"))):
        pytest.skip("PostgreSQL and PostGIS are not installed")
    user = None if os.getuid() else "postgres"  # it refuses to run as root
    with tempfile.TemporaryDirectory() as home:

        def call(name, *words):
            command = [programs.with_name(name), *words]
            return subprocess.check_output(command, user=user, cwd=home, text=True)

        def sql(statement):
            server = ["-h", home, "-p", "5432", "-U", "planner"]
            return call("psql", "-XAt", *server, "postgres", "-c", statement).split()

        if user:
            shutil.chown(home, user)
        call("initdb", "--no-sync", "--auth=trust", "-U", "planner", "-E", "UTF8", "data")
        call("pg_ctl", "start", "-D", "data", "-l", "log", "-o", f"-F -h '' -p 5432 -k {home}")
        try:
            sql("CREATE EXTENSION postgis")
            yield f"dbname='postgres' host={home} port=5432 user='planner'", sql
        finally:
            call("pg_ctl", "stop", "-D", "data", "-m", "immediate")

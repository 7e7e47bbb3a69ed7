"""Hosts on one Linux machine: each has a network namespace and a scratch folder of its own, and a cable to a switch."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

_SCRATCH = "ENFICC_HOSTS_SCRATCH"
_TOOLS = {"unshare": "util-linux", "nsenter": "util-linux", "mount": "mount", "ip": "iproute2"}
# With a process namespace of its own, everything ends when the first process does, however that ends.
_APART = ["unshare", "--map-root-user", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]
_NETWORK = "10.77.0"


def scratch_apart_from_the_machine(module: str) -> Path:
    """Runs the module again in namespaces with no route out, and returns only there."""
    if _SCRATCH in os.environ:
        _ip(
            "link set lo up",
            "link add switch type bridge",
            f"addr add {_NETWORK}.1/24 dev switch",
            "link set switch up",
        )
        return Path(os.environ[_SCRATCH])
    os.environ["PATH"] += f"{os.pathsep}/usr/sbin{os.pathsep}/sbin"
    if missing := sorted({package for tool, package in _TOOLS.items() if not shutil.which(tool)}):
        sys.exit(f"This needs Linux, with these packages installed: {', '.join(missing)}.")
    if (tried := subprocess.run([*_APART, "true"], capture_output=True, text=True)).returncode:
        sys.exit(f"This user may not make namespaces here ({tried.stderr.strip()}). Run it as root.")
    theirs = ("PREFECT_", "AWS_", "DASK_", "ENFICC_LAKE")
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(theirs) and not name.lower().endswith("_proxy")
    }
    with tempfile.TemporaryDirectory(prefix="enficc-hosts-") as scratch:
        own = {_SCRATCH: scratch, "HOME": scratch, "TMPDIR": scratch}
        try:
            status = subprocess.run([*_APART, sys.executable, "-m", module, *sys.argv[1:]], env=kept | own).returncode
        except KeyboardInterrupt:
            status = 130
    sys.exit(status)


def _ip(*commands: str, inside: tuple[str, ...] = ()) -> None:
    subprocess.run([*inside, "ip", "-batch", "-"], input="\n".join(commands) + "\n", text=True, check=True)


class Host:
    """An empty disk hides the scratch folder from it, so it shares only the installed programs."""

    def __init__(self, name: str, number: int, scratch: Path) -> None:
        self.name, self.address, self.log = name, f"{_NETWORK}.{number}", scratch / f"{name}.log"
        self._scratch = scratch
        script = 'mount -t tmpfs tmpfs "$0" && echo ready && exec sleep infinity'
        holder = subprocess.Popen(["unshare", "--net", "--mount", "sh", "-c", script, scratch], stdout=subprocess.PIPE)
        if holder.stdout is None or not holder.stdout.readline():
            raise RuntimeError(f"the host {name} could not be made")
        self._inside = ("nsenter", "--target", str(holder.pid), "--net", "--mount")
        _ip(f"link add {name} type veth peer name eth0 netns {holder.pid}", f"link set {name} master switch up")
        _ip("link set lo up", f"addr add {self.address}/24 dev eth0", "link set eth0 up", inside=self._inside)

    def start(self, *command: object) -> "subprocess.Popen[bytes]":
        with self.log.open("ab") as log:
            call = [*self._inside, "env", f"--chdir={self._scratch}", *map(str, command)]
            return subprocess.Popen(call, stdout=log, stderr=log)

    def sees(self, path: Path) -> bool:
        return self.start("test", "-e", path).wait() == 0

    def unplug(self) -> None:
        """At the switch, so that packets vanish and nobody is told."""
        _ip(f"link set {self.name} nomaster")

    def plug_in(self) -> None:
        _ip(f"link set {self.name} master switch")

    def lose_sight_of(self, other: "Host") -> None:
        """Its packets for that host alone go to a card that nobody has."""
        _ip(f"neigh replace {other.address} lladdr 02:00:00:00:00:01 dev eth0 nud permanent", inside=self._inside)

    def regain_sight_of(self, other: "Host") -> None:
        _ip(f"neigh del {other.address} dev eth0", inside=self._inside)

"""A real single-node Slurm, in a network namespace of its own. It needs root."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from helpers.studies import call, wait_for

CONFIG = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={state}/munge.socket
StateSaveLocation={state}
SlurmdSpoolDir={state}/spool
SlurmctldPidFile={state}/slurmctld.pid
SlurmdPidFile={state}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
NodeName={host} NodeAddr=127.0.0.1 CPUs=3 RealMemory=16000
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
MinJobAge={min_job_age}
PartitionName=main Nodes={host} Default=YES MaxTime=INFINITE State=UP
PartitionName=urgent Nodes={host} PriorityTier=2 PreemptMode=OFF MaxTime=INFINITE State=UP
"""


def _start(stack, command, log):
    output = stack.enter_context(log.open("w"))
    daemon = subprocess.Popen(list(map(str, command)), stdout=output, stderr=output)
    stack.callback(daemon.wait, 30)
    stack.callback(daemon.terminate)


@contextmanager
def slurm_cluster(min_job_age=300):
    """Yield the words that make a command run where this Slurm is the machine's Slurm.

    A job in the partition `urgent` preempts the others, which are cancelled.
    """
    name = f"forageflow{os.getpid()}-{min_job_age}"
    inside = ["ip", "netns", "exec", name]
    with ExitStack() as stack:
        state = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm")))
        call("ip", "netns", "add", name)
        stack.callback(call, "ip", "netns", "delete", name)
        # Slurm's address look-up fails when loopback is the only interface.
        for words in (
            "link set lo up",
            "link add here type veth peer name there",
            "address add 192.0.2.1/24 dev here",
            "link set here up",
            "link set there up",
        ):
            call(*inside, "ip", *words.split())
        # The namespace sees this folder as /etc/slurm. Job steps would lose SLURM_CONF.
        overlay = Path("/etc/netns", name, "slurm")
        overlay.mkdir(parents=True)
        stack.callback(shutil.rmtree, overlay.parent)
        host = socket.gethostname().split(".")[0]
        config = CONFIG.format(host=host, state=state, min_job_age=min_job_age)
        (overlay / "slurm.conf").write_text(config)
        (overlay / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
        (state / "munge.key").write_bytes(os.urandom(128))
        munge = [f"--{kind}-file={state}/munge.{kind}" for kind in ("key", "pid", "seed")]
        munged = ["munged", "--foreground", "--force", f"--socket={state}/munge.socket", *munge]
        _start(stack, [*inside, *munged], state / "munged.log")
        wait_for((state / "munge.socket").exists, 30)
        for daemon in ("slurmctld", "slurmd"):
            _start(stack, [*inside, daemon, "-D"], state / f"{daemon}.log")
        ask = [*inside, "sinfo", "--noheader", "--format=%T"]
        wait_for(lambda: "idle" in subprocess.run(ask, capture_output=True, text=True).stdout, 60)
        stack.callback(call, *inside, "scancel", "--user=root")
        yield inside

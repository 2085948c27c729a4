#!/usr/bin/env bash
# Runs an experiment under MPICH and under a Slurm of one node, and compares it with a single run.
# It writes Slurm's settings and starts its daemons, so it is for a throwaway system, as root, in a
# network namespace of its own: .ci/clusters.sh POLYDISC
set -euo pipefail
run=("$(realpath "$1")" experiment solving --samples 2)
cd "$(mktemp -d)"
ip link set lo up
# Slurm finds no address family if 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo
hostname localhost

without_times() { sed -E 's/"seconds":(\[[^]]*\]|[^,]*),//g' "$1"; }

# same NAME COUNT: that many shards make up the single run.
same() {
  local shards=("$1".shard-*-of-"$2".json)
  ((${#shards[@]} == $2))
  "${run[@]:0:2}" merge "${shards[@]}" -o "$1.json" >/dev/null
  cmp <(without_times whole.json) <(without_times "$1.json")
}

"${run[@]}" -o whole.json >/dev/null
mpiexec.mpich -n 3 "${run[@]}" -o mpich.json </dev/null
same mpich 3

mkdir -p /etc/slurm /run/munge state spool
cat >/etc/slurm/slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdLogFile=$PWD/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=ALL Default=YES State=UP
END
echo CgroupPlugin=disabled >/etc/slurm/cgroup.conf
trap 'tail slurmctld.log slurmd.log >&2' ERR
munged --force
slurmctld
slurmd

timeout 120 srun -n 3 "${run[@]}" -o srun.json </dev/null
same srun 3
timeout 120 sbatch --wait --array=1-3 --wrap "${run[*]} -o array.json"
same array 3
timeout 120 sbatch --wait --array=0-1 -n 2 --wrap "srun ${run[*]} -o both.json"
same both 4
timeout 120 script -qec "srun -n 2 --pty ${run[*]} -o shell.json" /dev/null >/dev/null </dev/null
cmp <(without_times whole.json) <(without_times shell.json)
timeout 120 script -qec "srun -n 2 --pty srun --overlap -n 2 ${run[*]} -o nested.json" /dev/null >/dev/null </dev/null
same nested 2

#!/bin/bash
# Tries slurm_sweep.sh on a throwaway Slurm cluster of one node, and compares the result with that of a single run.
# The first array is cancelled while it runs, so that the second has to carry on from it.
#
# Run as root, with Debian's slurm-wlm, munge and iproute2. The daemons live in namespaces of their own, where the
# only network interface is loopback, and they end with this script. The scene should take ten seconds or more.
set -eu

if [ $# -ne 2 ]; then
    echo "usage: try_slurm.sh TDMAS SCENE" >&2
    exit 2
fi
if [ $$ -ne 1 ]; then
    exec unshare --net --uts --pid --mount-proc --fork --kill-child bash "$0" "$@"
fi
TDMAS=$(realpath "$1") scene=$(realpath "$2") script=$(realpath "$(dirname "$0")/slurm_sweep.sh")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"
export TDMAS SLURM_CONF=$work/slurm.conf

ip link set lo up
# Slurm resolves addresses with AI_ADDRCONFIG, which fails while 127.0.0.1 is the only one.
ip address add 127.0.0.2/8 dev lo
hostname localhost
cat > slurm.conf <<CONF
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=trial Nodes=ALL Default=YES State=UP
CONF
mkdir state spool
mungekey --create --keyfile munge.key
munged --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munge.pid" \
    --log-file "$work/munge.log" --seed-file "$work/munge.seed"
slurmctld
slurmd

# Waits up to five minutes for a command to succeed.
await() {
    for _ in $(seq 1500); do
        "$@" && return
        sleep 0.2
    done
    echo "gave up waiting for: $*" >&2
    tail ./*.log >&2
    exit 1
}
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }
cases_are_finished() { [ -n "$(find . -name '*.partial' -size +100k)" ]; }

sinfo --version
job=$(sbatch --parsable --array=1-4 "$script" "$scene" 4 shards)
await cases_are_finished
scancel "$job"
await queue_is_empty
echo "After scancel:"
if "$TDMAS" merge shards/* --out out; then
    echo "the array finished before it was cancelled: take a longer sweep" >&2
    exit 1
fi

job=$(sbatch --parsable --array=1-4 "$script" "$scene" 4 shards)
sbatch --dependency="afterok:$job" --kill-on-invalid-dep=yes --output=merge.log \
    --wrap "'$TDMAS' merge shards/* --out out"
await queue_is_empty
grep resuming tdmas-"$job"-*.log
cat merge.log

"$TDMAS" run "$scene" --out single --no-plots --quiet
cmp out/sweep.h5 single/sweep.h5
echo "The merged sweep.h5 is that of a single run, byte for byte."

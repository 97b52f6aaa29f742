# shellcheck shell=bash
# The manual's job under a Slurm of one node: it runs, is interrupted, queues itself again, and ends as an unbroken run
# does. The daemons have a network of their own, with nothing but loopback, and end with the check.

require_root
if [[ -z ${IS_ISOLATED:-} ]]; then
  scripts/setup openmp
  build_preset openmp viscolb-program
  install_packages iproute2 munge slurm-client slurmctld slurmd libpmix-dev
  IS_ISOLATED=yes unshare --net --uts --pid --fork --mount-proc --kill-child scripts/check-systems slurm
  exit
fi

hostname localhost
ip link set lo up
# Slurm resolves no address on a machine that has only 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
rm -rf "${WORK:?}"/*
cd "$WORK" || exit
mkdir state spool job
export SLURM_CONF=$WORK/slurm.conf PATH=$VISCOLB_ROOT/build/openmp/bin:$PATH
cat >"$SLURM_CONF" <<END
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$WORK/munge.socket,cred_expire=10
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$WORK/state
SlurmdSpoolDir=$WORK/spool
SlurmctldPidFile=$WORK/slurmctld.pid
SlurmdPidFile=$WORK/slurmd.pid
SlurmctldLogFile=$WORK/slurmctld.log
SlurmdLogFile=$WORK/slurmd.log
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=2
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
MpiDefault=pmix
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
END
mungekey --create --keyfile munge.key
munged --force --key-file "$WORK/munge.key" --socket "$WORK/munge.socket" --pid-file "$WORK/munged.pid" \
  --log-file "$WORK/munged.log" --seed-file "$WORK/munged.seed" 2>munged.err
slurmctld
slurmd -N localhost

# wait_until WHAT SCRIPT
wait_until() {
  local deadline=$((SECONDS + 300))
  until eval "$2"; do
    ((SECONDS < deadline)) || die "$1 did not happen: see $WORK"
    sleep 0.2
  done
}

cd job || exit
sed 's/^steps = .*/steps = 60000/; /^vtk_every/d' "$VISCOLB_ROOT/tests/systems/bead.toml" >case.toml
# As it stands in the manual, but for the size of the machine.
sed -n '/^#!\/bin\/bash/,/^```/p' "$VISCOLB_ROOT/docs/clusters.md" | sed '$d; s/^#SBATCH --nodes.*/#SBATCH --nodes=1 --ntasks-per-node=2/' >job.sh
job=$(sbatch --parsable --open-mode=append job.sh)
wait_until "the start" '[[ -f out/series.csv ]]'
# What Slurm sends before the time is up.
scancel --signal=USR1 "$job"
# shellcheck disable=SC2016  # It is evaluated anew each time.
wait_until "the end" '[[ -z $(squeue --noheader) ]]'
scontrol show job "$job" | grep -oE 'JobState=\w+|Restarts=\w+' | paste -s | grep 'COMPLETED.*Restarts=1' >&2 || die "the job did not end after one restart"
grep 'Stopped by SIGUSR1' "slurm-$job.out" >&2 || die "the run was not interrupted"
grep -q '"ranks": 2' out/summary.json || die "the tasks did not run as two ranks"
logged unbroken.log srun --ntasks=2 viscolb run case.toml --output unbroken
cmp out/fields_000060000/part_1.vti unbroken/fields_000060000/part_1.vti || die "the resumed run differs from an unbroken one"

#!/bin/sh
# A Slurm cluster of one node, with all its files in the current folder. It lasts until its standard input closes.
# It must be the first process of new network, host-name and process namespaces: every daemon and job then ends with it.
set -eu
[ $$ = 1 ] || { echo "This script runs only under unshare, as slurm.test.ts starts it." >&2; exit 2; }
PATH=$PATH:/usr/sbin:/sbin

hostname localhost
ip link set lo up
# With only 127.0.0.1, the resolver concludes that the machine has no IPv4.
ip address add 127.0.0.2/8 dev lo

mkdir state spool
cat >slurm.conf <<END
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
# A job that is requeued waits until its credential has expired.
AuthInfo=socket=$PWD/munge.socket,cred_expire=20
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
# A loaded machine must not be taken for a broken node.
MessageTimeout=60
BatchStartTimeout=120
ReturnToService=2
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=check Nodes=localhost State=UP
END
export SLURM_CONF="$PWD/slurm.conf"

(umask 077 && head -c 128 /dev/urandom >munge.key)
# Without --force, munged refuses a socket in a folder that other users cannot enter.
munged --force --key-file="$PWD/munge.key" --socket="$PWD/munge.socket" --pid-file="$PWD/munged.pid" --seed-file="$PWD/munged.seed" --log-file="$PWD/munged.log"
slurmctld -D &
slurmd -D -N localhost &
touch started
read -r _ || true

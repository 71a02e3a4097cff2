# snakemake --profile slurm

executor: slurm

# The one place for your account and partition. Without them, Slurm's defaults apply.
default-resources:
  mem_mb: 1000
  runtime: 15
  # slurm_account: my_account
  # slurm_partition: my_partition

# Jobs in the queue at once, and cores for the light rules that run where Snakemake does.
jobs: 200
local-cores: 2

# Each retry asks for twice the memory and time.
retries: 2
keep-going: true
latency-wait: 60

# Where the site requeues preempted jobs, it may requeue ours. Where it cancels them, they are retried.
slurm-requeue: true

# squeue needs no accounting database. The wait between polls grows from this while no job ends.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10

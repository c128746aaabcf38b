# Needs snakemake-executor-plugin-slurm. To choose a partition or an account, add:
#   default-resources: {slurm_partition: NAME, slurm_account: NAME}
executor: slurm
jobs: 100
# Shared file systems can be slow to show a finished job's output.
latency-wait: 60

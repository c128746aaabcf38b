# Override any of these with --config or --configfile. Paths start at the working directory.
samples: samples.csv
motifs: ../../data/barcodes.fa
options: --revcomp --edits 1
results: results

# The program, by name on the PATH or by a path that the compute nodes can see.
motifscan: motifscan

# For each sample's job.
threads: 2
mem_mb: 256
minutes: 30

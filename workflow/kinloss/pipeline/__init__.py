"""What the Snakemake rules need. It loads on every run, so it imports no pandas."""

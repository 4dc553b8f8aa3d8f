# The defaults. Change one for a run with `--config KEY=VALUE`, or put your changes in a file of
# your own and pass `--configfile FILE`. config/README.md explains each setting.
format: 1

# bundled (no network; in part a stand-in), papers (the real inputs), or a folder of your tables
data: bundled
# Output folder. Empty: results/<data>
results:
# A folder of <source>/<file> that is read before the network
mirror:

# corrected, published (the papers' own methods) or both
methods: both
# Lists, or comma-separated. Empty: all
groups:
countries:

# Monte Carlo draws, the jobs that they are split into (empty: 250 draws each), and the seed
draws: 1000
chunks:
seed: 1

# parental_deaths: sums of causes to report. The first is the headline
cause_sums:
  drug_or_firearm: [drug, firearm]

# World studies: the revision of the UN World Population Prospects and its fertility variant
wpp: 2019
variant: medium
# First and last birth cohort. Empty: 1950 to 2000, within what the rates cover
cohorts:
# sdg, continent, subregion, or your own table of country and region. Empty: those of the data
regions:

# years_without_parents: cmdstan, stanli (needs no compiler), or auto (CmdStan if it is installed)
stan_engine: auto

# virtual_population: people in the first generation
founders: 1000000

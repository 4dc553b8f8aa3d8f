format: 1
data: bundled
results: null
mirror: null
methods: both
groups: [north]
countries: null
draws: 20
chunks: null
seed: 1
cause_sums:
  drug_or_firearm: [drug, firearm]
wpp: 2019
variant: medium
cohorts: [1960, 1980]
regions: null
stan_engine: auto
founders: 1000000
years: null
causes:
  drug:
    underlying: [X40-X44, X60-X64, X85, Y10-Y14]
    mention: [T36-T50]
  firearm:
    underlying: [W32-W34, X72-X74, X93-X95, Y22-Y24, Y35.0, U01.4]
wonder: null
sipp_year: 2022
servers: null

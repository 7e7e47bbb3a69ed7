# enficc run data/creg-201.yaml --method creg-201
format_version: 1
name: Solar under CREG 201
technology: solar
synthetic: true
cen_mw: 19.9
ihf: 0.10
location: {latitude_deg: 9.8, longitude_deg: -73.7, elevation_m: 70}
creg_201:
  structure: one_axis_horizontal
  cell_type: crystalline
  operation_year: 2022
  renewal_years: [2034]
series:
  site: auction/series/synthetic-station.csv.gz
  secondary: auction/series/synthetic-satellite.csv.gz

format_version: 1
id: solar
name: Release 1.2 solar
technology: solar
synthetic: true
cen_mw: 0.6
connection_limit_mw: 0.6
location: {latitude_deg: 11.9, longitude_deg: -72.1, elevation_m: 25}
losses: {transmission_pct: 0.8, transformer_pct: 0.6, interconnection_pct: 0.5}
ihf: 0.1
secondary_factor: 0.8
screening: {most_albedo: 0.5}
accept:
  - {code: perhaps_not_measured, source: secondary, end: 2030-01-01, reason: One made-up day keeps this lake small.}
series:
  secondary: solar-series.parquet
solar:
  dc_losses_pct: 6
  groups:
    - count: 2
      inverter: {file: made-up-inverter.OND}
      module: {file: made-up-module.PAN, noct_c: 43, soiling_pct: 2, bifaciality: 0}
      subarrays:
        - {modules_per_string: 26, strings: 20, mounting: fixed, tilt_deg: 10, azimuth_deg: 180}
offer: {price_usd_mwh: 18, exchange_rate_cop_usd: 4000, bias_pct: -5, scarcity_days: 60, scarcity_months: 12-3, scarcity_excess_usd_mwh: 300}
report: {owner: A made-up company, author: Its engineers}

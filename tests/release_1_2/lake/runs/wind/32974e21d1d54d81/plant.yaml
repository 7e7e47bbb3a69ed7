format_version: 1
id: wind
name: Release 1.2 wind
technology: wind
synthetic: true
cen_mw: 6
connection_limit_mw: 6
location: {latitude_deg: 11.9, longitude_deg: -72.1, elevation_m: 25}
losses: {transmission_pct: 0.8, transformer_pct: 0.6, interconnection_pct: 0.5}
ihf: 0.1
series:
  utc_offset_h: -5
  site:
    - name: mast
      files: [wind-series.csv]
      faults: faults.csv
  secondary: wind-series.csv
  settings: {booms: selective}
wind:
  turbine_types:
    - name: example
      hub_height_m: 100
      rotor_diameter_m: 120
      rated_power_kw: 3000
      rated_speed_m_s: 11
      cut_in_m_s: 3
      cut_out_m_s: 25
      curve: curve.csv
  turbines: turbines.csv
  circuits:
    - {resistance_ohm_km: 0.1, turbines: [T2, T1]}

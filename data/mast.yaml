# A made-up farm on a public mast record, which is not Colombian, and its MERRA-2 node.
# The files are not in this repository: see README.md in this folder.
format_version: 1
name: Mast example
technology: wind
cen_mw: 13.4
ihf: 0.10
location: {latitude_deg: 12.195, longitude_deg: -71.995, elevation_m: 22}
losses: {transmission_pct: 0.9, transformer_pct: 0.7, interconnection_pct: 0.4}

series:
  site:
    files: ../../shared/data/mast/mast-10min.csv.gz
    # faults: ../../shared/data/mast/known-faults.csv
  secondary: ../../shared/data/mast/merra2-ne.csv.gz

wind:
  turbine_types:
    - name: IEA 3.4 MW reference
      hub_height_m: 110
      rotor_diameter_m: 130
      rated_power_kw: 3370
      rated_speed_m_s: 9.8
      cut_in_m_s: 3
      cut_out_m_s: 25
      curve: ../../shared/data/turbines/IEA_Reference_3.4MW_130.csv
  turbines:
    - {id: T1, latitude_deg: 12.200, longitude_deg: -72.000, elevation_m: 25}
    - {id: T2, latitude_deg: 12.205, longitude_deg: -72.001, elevation_m: 27}
    - {id: T3, latitude_deg: 12.210, longitude_deg: -72.002, elevation_m: 30}
    - {id: T4, latitude_deg: 12.215, longitude_deg: -72.003, elevation_m: 28}
  circuits:
    - {resistance_ohm_km: 0.16, turbines: [T4, T3, T2, T1]}

# An enficc plant file. Every key is explained in docs/plant-file.md.
# The capacity, the equipment and the losses below are made-up examples.
format_version: 1
name: "Guajira wind"
technology: wind
synthetic: true               # marks every result; delete it once all the values are your own

cen_mw: 40
connection_limit_mw: 40
ihf_facts:                    # or give the fraction itself, as ihf: 0.10
  months_in_operation: 0
# declared_enficc_kwh_day: 100000   # to compare with, under article 21

location:                     # of the connection point; longitude is negative in Colombia
  latitude_deg: 11.9
  longitude_deg: -72.1
  elevation_m: 25.0

losses:
  transmission_pct: 0.8
  transformer_pct: 0.6
  interconnection_pct: 0.5

series:                       # paths start from this file; each may be a file, a folder or a * pattern
  utc_offset_h: -5            # the plant's clock
  # site: measurements/       # a year on site lifts the 0.6 factor of article 13
  secondary:
    files:                    # where they overlap, the later one wins
      - "series/synthetic-reanalysis.csv.gz"
    # utc_offset_h: 0         # if the stamps are on another clock and the file does not say so
    # label: end              # if each stamp ends its interval

wind:
  offshore: false
  collector_voltage_kv: 34.5
  # roughness_length_m: 0.03  # for model physical, like neighbours and speed_ups
  turbine_types:
    - name: example 5 MW
      hub_height_m: 110
      rotor_diameter_m: 150
      rated_power_kw: 5000
      rated_speed_m_s: 13
      rated_density_kg_m3: 1.225
      cut_in_m_s: 3
      cut_out_m_s: 25
      min_temp_c: -20
      max_temp_c: 45
      curve:                  # or a table's name, with speed, power and thrust coefficient
        - {speed_m_s: 0.0, power_kw: 0.0, thrust_coefficient: 0.0}
        - {speed_m_s: 1.0, power_kw: 0.0, thrust_coefficient: 0.0}
        - {speed_m_s: 2.0, power_kw: 0.0, thrust_coefficient: 0.0}
        - {speed_m_s: 3.0, power_kw: 127.0, thrust_coefficient: 0.8}
        - {speed_m_s: 4.0, power_kw: 301.0, thrust_coefficient: 0.8}
        - {speed_m_s: 5.0, power_kw: 587.0, thrust_coefficient: 0.8}
        - {speed_m_s: 6.0, power_kw: 1015.0, thrust_coefficient: 0.8}
        - {speed_m_s: 7.0, power_kw: 1612.0, thrust_coefficient: 0.8}
        - {speed_m_s: 8.0, power_kw: 2403.0, thrust_coefficient: 0.8}
        - {speed_m_s: 9.0, power_kw: 3388.0, thrust_coefficient: 0.8}
        - {speed_m_s: 10.0, power_kw: 4399.0, thrust_coefficient: 0.693}
        - {speed_m_s: 11.0, power_kw: 4934.0, thrust_coefficient: 0.531}
        - {speed_m_s: 12.0, power_kw: 4999.0, thrust_coefficient: 0.416}
        - {speed_m_s: 13.0, power_kw: 5000.0, thrust_coefficient: 0.332}
        - {speed_m_s: 14.0, power_kw: 5000.0, thrust_coefficient: 0.27}
        - {speed_m_s: 15.0, power_kw: 5000.0, thrust_coefficient: 0.223}
        - {speed_m_s: 16.0, power_kw: 5000.0, thrust_coefficient: 0.186}
        - {speed_m_s: 17.0, power_kw: 5000.0, thrust_coefficient: 0.157}
        - {speed_m_s: 18.0, power_kw: 5000.0, thrust_coefficient: 0.134}
        - {speed_m_s: 19.0, power_kw: 5000.0, thrust_coefficient: 0.115}
        - {speed_m_s: 20.0, power_kw: 5000.0, thrust_coefficient: 0.1}
        - {speed_m_s: 21.0, power_kw: 5000.0, thrust_coefficient: 0.087}
        - {speed_m_s: 22.0, power_kw: 5000.0, thrust_coefficient: 0.076}
        - {speed_m_s: 23.0, power_kw: 5000.0, thrust_coefficient: 0.067}
        - {speed_m_s: 24.0, power_kw: 5000.0, thrust_coefficient: 0.06}
        - {speed_m_s: 25.0, power_kw: 5000.0, thrust_coefficient: 0.053}
  turbines:                   # or a table's name, with these keys as columns
    - {id: T1, latitude_deg: 11.902, longitude_deg: -72.1, elevation_m: 25.0}
    - {id: T2, latitude_deg: 11.9065, longitude_deg: -72.1005, elevation_m: 25.0}
    - {id: T3, latitude_deg: 11.911, longitude_deg: -72.101, elevation_m: 25.0}
    - {id: T4, latitude_deg: 11.9155, longitude_deg: -72.1015, elevation_m: 25.0}
    - {id: T5, latitude_deg: 11.903, longitude_deg: -72.089, elevation_m: 25.0}
    - {id: T6, latitude_deg: 11.9075, longitude_deg: -72.0895, elevation_m: 25.0}
    - {id: T7, latitude_deg: 11.912, longitude_deg: -72.09, elevation_m: 25.0}
    - {id: T8, latitude_deg: 11.9165, longitude_deg: -72.0905, elevation_m: 25.0}
  circuits:                   # each from its far end towards the connection point
    - {resistance_ohm_km: 0.16, turbines: [T4, T3, T2, T1]}
    - {resistance_ohm_km: 0.16, turbines: [T8, T7, T6, T5]}
